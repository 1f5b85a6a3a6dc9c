using OpcBridge.Bus;
using OpcBridge.Configuration;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Safety;

namespace OpcBridge.Plant.Sources.Modules.Checking;

/// <summary>What a configuration has in store for one output.</summary>
/// <param name="Output">Its path under the module.</param>
public sealed record OutputSafetyReport(string Module, string Output)
{
    /// <summary>Those that give it a safe value.</summary>
    public required IReadOnlyList<WatchdogConfig> Watchdogs { get; init; }

    public required TypedValue SafeValue { get; init; }

    public required bool IsReadBack { get; init; }

    /// <summary>From a watchdog's timeout until the output has its safe value.</summary>
    public required TimeSpan SafeDelay { get; init; }

    /// <summary>From when a pulse should end until it has; null if the output takes no pulses.</summary>
    public required TimeSpan? PulseDelay { get; init; }

    /// <summary>From its module's return until that is noticed.</summary>
    public required TimeSpan ReturnDelay { get; init; }

    /// <summary>What the module's own watchdog sets it to, and how long after the bridge has fallen silent.</summary>
    public required (bool IsOn, TimeSpan Delay)? ByModule { get; init; }

    internal static List<OutputSafetyReport> Of(IEnumerable<BusPort> ports, IEnumerable<WatchdogConfig> watchdogs)
    {
        var claims = watchdogs
            .SelectMany(watchdog => watchdog.Outputs.Select(output => new Claim(watchdog, output)))
            .ToLookup(claim => claim.Output.Path);
        var lines = ports.Where(port => !port.Config.IsListening).GroupBy(port => port.Line);
        return [.. lines.SelectMany(line => OfLine(line.Key, [.. line.SelectMany(port => port.Modules)], claims))];
    }

    private static IEnumerable<OutputSafetyReport> OfLine(
        BusLine line, List<ModuleSource> modules, ILookup<string, Claim> claims)
    {
        bool IsClaimed(ModuleSource module, Point output) => claims.Contains($"{module.Path}.{output.Path}");
        var safeValues = DelayOf(modules, IsClaimed);
        var withPulses = DelayOf(modules, (module, output) => output.Group is BitBank || IsClaimed(module, output));
        var returnDelay = line.LongestReturn;
        foreach (var module in modules)
        {
            foreach (var output in OutputsOf(module.Driver))
            {
                // An analog output's percent and signal are one output, which the node with a safe value stands for.
                var own = claims[$"{module.Path}.{output.Path}"].ToList();
                var isRelay = output.Group is BitBank;
                if (!isRelay && own is [] && output.Group.Points.Any(twin => IsClaimed(module, twin)))
                {
                    continue;
                }

                yield return new OutputSafetyReport(module.Path, output.Path)
                {
                    Watchdogs = own.ConvertAll(claim => claim.Watchdog),
                    SafeValue = own is [var first, ..] ? first.Output.Value : default,
                    IsReadBack = output.Tag?.ReadsBack ?? true,

                    // If the timer is late, the line looks for itself after the step in hand.
                    SafeDelay = BusLine.ReviewInterval + safeValues.Of(module.Driver),
                    PulseDelay = isRelay ? withPulses.Of(module.Driver) : null,
                    ReturnDelay = returnDelay,
                    ByModule = HostWatchdogOf(module.Driver, output),
                };
            }
        }
    }

    private static UrgentDelay DelayOf(List<ModuleSource> modules, Func<ModuleSource, Point, bool> isOwed)
    {
        IReadOnlyList<Point> OwedBy(ModuleSource module) =>
            [.. OutputsOf(module.Driver).Where(output => isOwed(module, output))];
        return new UrgentDelay(modules.ConvertAll(module => (module.Driver, OwedBy(module))));
    }

    private static (bool, TimeSpan)? HostWatchdogOf(ModuleDriver driver, Point output)
    {
        if (driver.Options.HostWatchdog is not { Timeout.Ticks: > 0 } watchdog)
        {
            return null;
        }

        var isOn = (watchdog.SafeOutputs >> driver.DigitalOutputs!.NumberOf(output) & 1) != 0;
        return (isOn, watchdog.Timeout);
    }

    private static IEnumerable<Point> OutputsOf(ModuleDriver driver) => driver.Points.Where(point =>
        point is { IsWritable: true, IsSetting: false } && point != (point.Group as BitBank)?.All);

    private sealed record Claim(WatchdogConfig Watchdog, SafeOutput Output);
}
