using OpcBridge.Plant.Monitoring;
using OpcBridge.Plant.Points;

namespace OpcBridge.OpcUa;

/// <summary>The health of the lines as one number, in the ranges of OPC UA Part 4, 6.6.2.4.2.</summary>
internal static class ServiceLevel
{
    private const byte NoData = 1;
    private const byte LeastDegraded = 2;
    private const byte MostDegraded = 199;
    private const byte LeastHealthy = 200;

    /// <summary>A module counts if it gives values. One that is out of service counts neither way.</summary>
    public static byte Of(IReadOnlyList<BusSnapshot> buses)
    {
        var lines = buses.SelectMany(bus => bus.Lines).Where(line => line.IsInService).ToList();
        var healths = lines.SelectMany(line => line.Modules).Select(module => module.Health).ToList();
        return Of(
            healths.Count(health => health == SourceHealth.Online),
            healths.Count(health => health != SourceHealth.OutOfService),
            lines.Exists(line => line.IsOverloaded));
    }

    public static byte Of(int online, int modules, bool isOverloaded)
    {
        if (online == modules)
        {
            return isOverloaded ? LeastHealthy : byte.MaxValue;
        }

        return online == 0 ? NoData : (byte)(LeastDegraded + ((MostDegraded - LeastDegraded) * online / modules));
    }
}
