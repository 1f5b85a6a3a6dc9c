namespace OpcBridge.Plant.Points;

/// <summary>The folder at the root of a branch. Other folders are implied by the paths of what is in them.</summary>
public sealed class PlantFolder(string path, string? summary) : PlantItem(path)
{
    private volatile string? summary = summary;

    public override string? Summary => summary;

    internal void Redescribe(string next) => summary = next;
}
