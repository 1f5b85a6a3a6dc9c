using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Sources;

/// <summary>A folder that holds the branches of other sources.</summary>
internal sealed class FolderSource(string path, string? summary) : PointSource(path)
{
    public PlantFolder Folder { get; } = new(path, summary);

    internal override void Offer(BranchBuilder branch) => branch.Add(Folder);
}
