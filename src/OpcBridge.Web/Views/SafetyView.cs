using OpcBridge.Core.Safety;
using OpcBridge.Plant;
using OpcBridge.Plant.Monitoring;
using OpcBridge.Plant.Safety;

namespace OpcBridge.Web.Views;

/// <summary>The watchdogs, interlocks and pulses of all buses.</summary>
/// <param name="Violations">The modules that have two outputs of an interlock on.</param>
/// <param name="Pulses">Those that end first.</param>
internal sealed record SafetyView(
    IReadOnlyList<WatchdogView> Watchdogs,
    IReadOnlyList<string> Violations,
    IReadOnlyList<PulseView> Pulses,
    IReadOnlyList<SafetyEvent> Events)
{
    private const int PulseLimit = 50;

    public static SafetyView Of(LivePlant plant, IReadOnlyList<BusSnapshot> buses) => new(
        [
            .. plant.Watchdogs.Select(watchdog =>
                new WatchdogView(watchdog.Name, watchdog.IsTripped, watchdog.State, watchdog.Config.Outputs.Count)),
        ],
        [
            .. from bus in buses
               from module in bus.Modules
               where module.IsInterlockViolated == true
               select module.Path,
        ],
        [
            .. plant.Pulses.Running.OrderBy(pulse => pulse.Remaining).Take(PulseLimit)
                .Select(pulse => new PulseView(pulse.Path, Math.Ceiling(pulse.Remaining.TotalSeconds))),
        ],
        plant.Journal.Latest);
}

internal sealed record WatchdogView(string Name, bool IsTripped, SafeState State, int Outputs);

internal sealed record PulseView(string Path, double SecondsLeft);
