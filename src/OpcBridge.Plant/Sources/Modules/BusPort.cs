using OpcBridge.Bus;
using OpcBridge.Bus.Health;
using OpcBridge.Configuration;
using OpcBridge.Plant.Monitoring;
using OpcBridge.Plant.Sources.Modules.Lines;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>The modules that a bus has at one port.</summary>
internal sealed record BusPort(BusConfig Config, SharedLine Shared, IReadOnlyList<ModuleSource> Modules)
{
    public BusLine Line => Shared.Line;

    /// <summary>When the line's thread was last known to be working, on the monotonic clock.</summary>
    public TimeSpan LastAlive => Line.Status.LastAlive;

    public bool IsInService => Modules.Any(module => module.Driver.Station.IsInService);

    public LineSnapshot TakeSnapshot() =>
        new(Config.Name, Config.Port.Text, [.. Modules.Select(module => module.TakeSnapshot())])
        {
            IsListening = Config.IsListening,
            IsConnected = Line.Status.Connected,
            LastError = Line.Status.LastError,
            IsOverloaded = Line.Status.Overloaded,
            CycleTime = Line.Status.CycleTime,
            Load = Line.Status.Load,
        };

    /// <param name="after">The number of the last exchange that is not wanted.</param>
    public TrafficSnapshot TakeTraffic(long after) =>
        new(Line.Status.Frames.Id, [.. Line.Status.Frames.Since(after).Select(SnapshotOf)]);

    private static FrameSnapshot SnapshotOf(LoggedExchange frame) => new(
        frame.Number,
        frame.Module,
        frame.SentAt,
        frame.Duration.TotalMilliseconds,
        $"{frame.Status}",
        frame.Request,
        frame.Meaning,
        frame.Received,
        frame.Outcome);
}
