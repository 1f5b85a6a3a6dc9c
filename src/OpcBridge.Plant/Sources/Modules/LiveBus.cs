using OpcBridge.Plant.Monitoring;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>A bus with its own folders. It lives for as long as the file has its name.</summary>
internal sealed class LiveBus
{
    private readonly FolderSource root;
    private readonly BusStatusSource status;
    private readonly BusStatisticsSource statistics;
    private volatile IReadOnlyList<BusPort> ports = [];

    public LiveBus(string name, TimeProvider time)
    {
        root = new FolderSource(name, summary: null);
        status = new BusStatusSource(name, time);
        statistics = new BusStatisticsSource(name, WriteCounts, time);
    }

    public string Name => root.Path;

    public PlantFolder Folder => root.Folder;

    public WriteCounts WriteCounts { get; } = new();

    /// <summary>One, unless its devices are at several hosts. Any thread may ask.</summary>
    public IReadOnlyList<BusPort> Ports => ports;

    public IEnumerable<ModuleSource> Modules => ports.SelectMany(port => port.Modules);

    /// <summary>Its folder comes first.</summary>
    public IEnumerable<PointSource> Sources
    {
        get
        {
            List<PointSource> sources = [root, .. Modules, status];
            if (Modules.Any(module => module.Placed.Module.Model.HasTags))
            {
                sources.Add(statistics);
            }

            return sources;
        }
    }

    public void SetPorts(IReadOnlyList<BusPort> next)
    {
        ports = next;
        Folder.Redescribe($"The line at {string.Join(", ", next.Select(port => port.Config.Port.Text))}");
        status.Follow(next);
        statistics.Follow(next);
    }

    /// <summary>It has left the file. Its lines may live on with other buses.</summary>
    public void Retire() => status.Follow([]);

    public BusSnapshot TakeSnapshot() => new(Name, [.. ports.Select(port => port.TakeSnapshot())]);
}
