using OpcBridge.Configuration;

namespace OpcBridge.Plant.Sources.Modules.Lines;

/// <summary>Gives each bus of a configuration the one line to its port, and makes that if there is none yet.</summary>
/// <param name="lines">Those that exist. It adds the new ones.</param>
internal sealed class LineFinder(List<SharedLine> lines, IReadOnlyList<BusConfig> buses, LineOptions options)
{
    private readonly Lazy<HostTable> hosts = new(() =>
        new HostTable(lines.Select(line => line.Port).Concat(buses.Select(bus => bus.Port)), options.Resolve));

    public SharedLine LineFor(BusConfig bus)
    {
        var found = lines.Find(line => line.IsListening == bus.IsListening && hosts.Value.AreSame(line.Port, bus.Port));
        if (found is null)
        {
            found = new SharedLine(bus, options);
            lines.Add(found);
        }

        return found;
    }
}
