using OpcBridge.Configuration;
using OpcBridge.Core.Timing;
using OpcBridge.Plant.Auditing;
using OpcBridge.Plant.Monitoring;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Safety;
using OpcBridge.Plant.Sources;
using OpcBridge.Plant.Sources.Modules;
using OpcBridge.Plant.Sources.Modules.Checking;
using OpcBridge.Plant.Sources.Modules.Pulses;
using OpcBridge.Plant.Storage;
using OpcBridge.Plant.Writing;

namespace OpcBridge.Plant;

/// <summary>A configuration's points, with their sources and rules. Until it is started it opens nothing.</summary>
public sealed class LivePlant : IAsyncDisposable
{
    private static readonly TimeSpan LongestStep = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan FirstRound = TimeSpan.FromSeconds(10);

    private readonly PlantOptions options;
    private readonly WatchdogSet watchdogs;
    private readonly BridgeStatusSource bridgeStatus;
    private readonly FolderSource watchdogFolder = new("_Watchdogs", summary: null);
    private Dictionary<Watchdog, WatchdogSource> watchdogSources = [];
    private volatile IReadOnlyDictionary<string, string> aliases;

    /// <summary>Null once the plant has started.</summary>
    private ModuleSwap? firstSwap;
    private TimeSpan? startedAt;

    /// <param name="store">Null if nothing is to be stored.</param>
    public LivePlant(BridgeConfig config, PlantOptions options, IPlantStore? store = null)
    {
        this.options = options;
        aliases = config.Aliases;
        Tree = new PointTree(Time);
        Audit = new AuditTrail(store, Time, options.Logger);
        Gate = new WriteGate(Audit, options.Logger);
        Journal = new SafetyJournal(store, Time, options.Logger);
        Pulses = new OwedPulses(options.Pulses, Time, Journal);
        Uplink = config.Mqtt is { } mqtt ? new Uplink($"{mqtt.Broker.Scheme}://{mqtt.Broker.Authority}") : null;
        bridgeStatus = new BridgeStatusSource(store, Uplink, Time);
        watchdogs = new WatchdogSet(Time, Journal);
        Modules = new ModuleSet(new ModuleServices(options, Pulses, store, config.History.IsOn));

        firstSwap = Modules.Prepare(new ModuleDirectory(config.Buses));
        watchdogs.Bind(config.Watchdogs, Modules.Modules);
        UpdateTree(redescribed: []);
        firstSwap.JoinWithoutStarting();
    }

    public PointTree Tree { get; }

    public WriteGate Gate { get; }

    public AuditTrail Audit { get; }

    public SafetyJournal Journal { get; }

    public OwedPulses Pulses { get; }

    public IReadOnlyList<Watchdog> Watchdogs => watchdogs.All;

    /// <summary>Null unless a broker is configured.</summary>
    public Uplink? Uplink { get; }

    public TimeProvider Time => options.Time;

    /// <summary>
    /// Whether no line's thread has hung. A module or a port that fails is no fault of the bridge, and a restart would
    /// not fix it.
    /// </summary>
    public bool IsHealthy => Modules.Ports.All(port => Time.Monotonic() - port.LastAlive < LongestStep);

    /// <summary>Whether each module has been heard or given up since the start, or the time for that is over.</summary>
    public bool IsReady
    {
        get
        {
            if (!IsHealthy || startedAt is not { } start)
            {
                return false;
            }

            var isFirstRoundOver = Time.Monotonic() - start > FirstRound;
            return isFirstRoundOver || Modules.Modules.All(module => module.Health != SourceHealth.Unknown);
        }
    }

    internal ModuleSet Modules { get; }

    private IEnumerable<WatchdogConfig> WatchdogConfigs => Watchdogs.Select(watchdog => watchdog.Config);

    /// <summary>How the buses and their modules are doing now. Any thread may ask.</summary>
    public IReadOnlyList<BusSnapshot> SnapshotBuses() => [.. Modules.Buses.Select(bus => bus.TakeSnapshot())];

    /// <summary>The latest exchanges on one line of a bus; null if there is no such line.</summary>
    /// <param name="after">The number of the last exchange that is not wanted.</param>
    public TrafficSnapshot? SnapshotTraffic(string bus, int line, long after) =>
        Modules.Buses.FirstOrDefault(one => one.Name == bus)?.Ports.ElementAtOrDefault(line)?.TakeTraffic(after);

    /// <summary>What is valid in the configuration, but may not be what was meant.</summary>
    public IReadOnlyList<string> FindWarnings() => ConfigWarnings.Of([.. Modules.Ports], WatchdogConfigs);

    public IReadOnlyList<BusReport> ForecastBuses() => [.. Modules.Ports.Select(BusReport.Of)];

    public IReadOnlyList<OutputSafetyReport> ForecastOutputs() => OutputSafetyReport.Of(Modules.Ports, WatchdogConfigs);

    /// <summary>The path that this one stands for, if it starts with an alias; otherwise null.</summary>
    public string? Expand(string path)
    {
        var dot = path.IndexOf('.');
        var end = dot < 0 ? path.Length : dot;
        return aliases.TryGetValue(path[..end], out var target) ? target + path[end..] : null;
    }

    /// <summary>
    /// For a path that ends in a device's address, a point that is in no branch. It lasts while it is asked for or
    /// watched.
    /// </summary>
    public PlantPoint? FindDynamic(string path) => Modules.FindDynamic(path);

    /// <returns>A task that faults if a defect ends a line.</returns>
    public Task Start()
    {
        watchdogs.Start();
        firstSwap!.Start();
        firstSwap = null;
        startedAt = Time.Monotonic();
        return Modules.Failed;
    }

    /// <summary>
    /// Replaces the modules that differ from those of a configuration, and disturbs no other. One call at a time.
    /// </summary>
    public async Task<IReadOnlyList<Edit>> ReloadAsync(BridgeConfig config)
    {
        var directory = new ModuleDirectory(config.Buses);
        await Modules.EndStrandedPulsesAsync(directory).ConfigureAwait(false);

        // The lines run on meanwhile. Their old drivers still deliver safe values and the ends of pulses.
        var swap = Modules.Prepare(directory);
        List<Edit> edits = [.. swap.Edits];

        // A new driver is guarded before the tree lets a client reach it.
        edits.AddRange(watchdogs.Bind(config.Watchdogs, Modules.Modules));
        edits.AddRange(Edit.Between("alias", aliases, config.Aliases, string.Equals));
        aliases = config.Aliases;
        UpdateTree(swap.Redescribed);
        watchdogs.Start();

        edits.ForEach(Audit.RecordReload);
        await swap.CommitAsync(watchdogs.Release).ConfigureAwait(false);
        return edits;
    }

    /// <summary>
    /// Delivers what is owed, and stops the lines. A write that still waits is answered as not sent, and moves nothing.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        if (startedAt is not null)
        {
            Modules.BeginStopping();
            watchdogs.Stop();
            await Modules.DeliverAsync(() => watchdogs.Unsafe).ConfigureAwait(false);
            watchdogs.ReportUnsafe();
        }

        await Modules.CloseAsync().ConfigureAwait(false);
        await Pulses.StopAsync().ConfigureAwait(false);
        Audit.Dispose();
        await options.Moves.Saved.ConfigureAwait(false);
        if (startedAt is not null)
        {
            await options.OutOfService.SaveAsync().ConfigureAwait(false);
        }
    }

    private void UpdateTree(IReadOnlyList<PlantItem> redescribed)
    {
        watchdogSources = Watchdogs.ToDictionary(
            watchdog => watchdog,
            watchdog => watchdogSources.GetValueOrDefault(watchdog) ?? new WatchdogSource(watchdog, Time));
        List<PointSource> sources = [.. Modules.Buses.SelectMany(bus => bus.Sources), bridgeStatus];
        if (watchdogSources.Count > 0)
        {
            sources.Add(watchdogFolder);
            sources.AddRange(watchdogSources.Values);
        }

        Tree.Update(sources, redescribed);
    }
}
