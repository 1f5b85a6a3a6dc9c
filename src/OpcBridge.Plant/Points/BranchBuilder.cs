namespace OpcBridge.Plant.Points;

/// <summary>Takes what a source offers, and gives it the points that its predecessor had.</summary>
/// <param name="previous">The branch at the same path that the new one replaces.</param>
internal sealed class BranchBuilder(PointSource source, Branch? previous)
{
    private readonly Dictionary<string, PlantPoint> earlierPoints =
        previous?.Points.ToDictionary(point => point.Path) ?? [];

    private readonly List<PlantItem> items = [];

    public void Add(PlantItem item) => items.Add(item);

    /// <param name="name">Its path under the source, such as <c>DI.DI1</c>.</param>
    public PlantPoint AddPoint(string name, PointBinding binding)
    {
        var path = $"{source.Path}.{name}";
        if (earlierPoints.TryGetValue(path, out var point) && HasTypeOf(point, binding.Description))
        {
            point.Bind(binding);
        }
        else
        {
            point = new PlantPoint(path, binding);
        }

        items.Add(point);
        return point;
    }

    public Branch Build()
    {
        source.Offer(this);
        return new Branch(source, items.ToArray());
    }

    private static bool HasTypeOf(PlantPoint point, PointDescription description) =>
        point.Type == description.Type && point.ArrayLength == description.ArrayLength;
}
