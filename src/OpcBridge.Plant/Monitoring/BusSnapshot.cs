namespace OpcBridge.Plant.Monitoring;

/// <summary>How a bus is doing at one moment.</summary>
/// <param name="Lines">One, unless its devices are at several hosts.</param>
public sealed record BusSnapshot(string Name, IReadOnlyList<LineSnapshot> Lines)
{
    public IEnumerable<ModuleSnapshot> Modules => Lines.SelectMany(line => line.Modules);
}
