using OpcBridge.Configuration;
using OpcBridge.Core.Statuses;
using OpcBridge.Plant.Auditing;

namespace OpcBridge.Plant.Safety;

/// <summary>The watchdogs of a plant, through reloads. A watchdog is known by its name.</summary>
internal sealed class WatchdogSet(TimeProvider time, SafetyJournal journal)
{
    private volatile IReadOnlyList<Watchdog> all = [];

    /// <summary>Any thread may ask.</summary>
    public IReadOnlyList<Watchdog> All => all;

    /// <summary>The sources that have yet to take their safe values.</summary>
    public IEnumerable<IOutputSource> Unsafe => all.SelectMany(watchdog => watchdog.Unsafe);

    /// <summary>Call it before clients can reach a new source.</summary>
    public List<Edit> Bind(IReadOnlyList<WatchdogConfig> configs, IEnumerable<IOutputSource> sources)
    {
        var before = all;
        var configsBefore = ConfigsByPath();
        var byName = before.ToDictionary(watchdog => watchdog.Name);
        var byPath = sources.ToDictionary(source => source.Path);
        List<Watchdog> next = [];
        foreach (var config in configs)
        {
            var watchdog = byName.GetValueOrDefault(config.Name) ?? new Watchdog(config, time, journal);
            var outputs = config.Outputs.GroupBy(output => $"{output.Bus}.{output.Module}");
            watchdog.Bind(config, [.. outputs.Select(own => new GuardedSource(byPath[own.Key], [.. own]))]);
            next.Add(watchdog);
        }

        all = next;
        foreach (var gone in before.Except(next))
        {
            gone.Retire();
        }

        return Edit.Between("watchdog", configsBefore, ConfigsByPath(), AreSame);
    }

    /// <summary>Starts the grace time of each that is new.</summary>
    public void Start()
    {
        foreach (var watchdog in all)
        {
            watchdog.Start();
        }
    }

    /// <summary>Lets go of a source that has left. From any thread.</summary>
    public void Release(IOutputSource source)
    {
        foreach (var watchdog in all)
        {
            watchdog.Release(source);
        }
    }

    /// <summary>Trips those that ask for it at a stop.</summary>
    public void Stop()
    {
        foreach (var watchdog in all)
        {
            watchdog.Stop(trips: watchdog.Config.OnStop == OnStop.Safe);
        }
    }

    /// <summary>Says, as the bridge stops, which safe values have not been delivered.</summary>
    public void ReportUnsafe()
    {
        foreach (var watchdog in all)
        {
            foreach (var path in watchdog.Unsafe.Select(source => source.Path))
            {
                journal.Record(
                    SafetyJournal.WatchdogUser,
                    path,
                    ("", ""),
                    Status.BadNoCommunication,
                    $"The bridge stops, and {path} has not taken the safe values of the watchdog {watchdog.Name}.",
                    isProblem: true);
            }
        }
    }

    private static bool AreSame(WatchdogConfig a, WatchdogConfig b) =>
        a with { Outputs = b.Outputs } == b && a.Outputs.SequenceEqual(b.Outputs);

    private Dictionary<string, WatchdogConfig> ConfigsByPath() =>
        all.ToDictionary(watchdog => watchdog.Path, watchdog => watchdog.Config);
}
