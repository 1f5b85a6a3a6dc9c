namespace OpcBridge.Plant.Points;

/// <summary>The items of one source. The first is the root, and a parent comes before its children.</summary>
public sealed class Branch(PointSource source, IReadOnlyList<PlantItem> items)
{
    public PointSource Source => source;

    public IReadOnlyList<PlantItem> Items => items;

    public IEnumerable<PlantPoint> Points => items.OfType<PlantPoint>();
}
