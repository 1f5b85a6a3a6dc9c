namespace OpcBridge.Plant.Points;

/// <summary>A folder, a point or a command.</summary>
/// <param name="path">Its name after those of its parents, with dots between: <c>Line1.Press.DI.DI1</c>.</param>
public abstract class PlantItem(string path)
{
    public string Path => path;

    public string Name => path[(path.LastIndexOf('.') + 1)..];

    /// <summary>What the user calls it.</summary>
    public virtual string? Label => null;

    /// <summary>What it is, in a sentence.</summary>
    public abstract string? Summary { get; }

    public override string ToString() => path;
}
