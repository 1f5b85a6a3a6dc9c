using OpcBridge.Configuration;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Sources.Modules;
using OpcBridge.Plant.Sources.Modules.Checking;

namespace OpcBridge.Commands.Checking;

/// <summary>What happens to an output in each kind of failure.</summary>
/// <param name="SafeWithinMs">From the last heartbeat until it has its safe value; null if it has none.</param>
internal sealed record OutputReport(
    string Module,
    string Output,
    string? SafeValue,
    double? SafeWithinMs,
    string ClientGoes,
    string BridgeStops,
    string BridgeIsKilled,
    string ModuleLosesPower)
{
    private const string Stays = "stays as it is";

    public static OutputReport Of(OutputSafetyReport output)
    {
        var quickest = output.Watchdogs.MinBy(watchdog => watchdog.Timeout);
        return new(
            output.Module,
            output.Output,
            quickest is null ? null : $"{output.SafeValue}",
            quickest is null ? null : Ms(quickest.Timeout + output.SafeDelay),
            WhenClientGoes(output) + PulseEnd(output, "its time"),
            WhenBridgeStops(output) + PulseEnd(output, "the stop"),
            WhenBridgeIsKilled(output) + PulseEnd(output, "that start"),
            WhenModuleLosesPower(output));
    }

    private static string WhenClientGoes(OutputSafetyReport output)
    {
        var trips = output.Watchdogs.Select(watchdog =>
            $"{output.SafeValue} within {Ms(watchdog.Timeout + output.SafeDelay)} ms "
                + $"of {watchdog.Name}'s last heartbeat");
        return string.Join(", and ", trips.DefaultIfEmpty(Stays));
    }

    private static string WhenBridgeStops(OutputSafetyReport output)
    {
        var text = Stays;
        if (output.Watchdogs.Any(watchdog => watchdog.OnStop == OnStop.Safe))
        {
            text = output.SafeDelay <= Delivery.Longest
                ? $"{output.SafeValue} within {Ms(output.SafeDelay)} ms"
                : $"{output.SafeValue} if that takes less than {Ms(Delivery.Longest)} ms; "
                    + $"it may take {Ms(output.SafeDelay)}";
        }

        return ByModule(output) is { } byModule ? $"{text}; then {byModule} it stays" : text;
    }

    private static string WhenBridgeIsKilled(OutputSafetyReport output)
    {
        var text = $"{ByModule(output) ?? Stays} until the next start";
        if (output.Watchdogs.Count == 0)
        {
            return text;
        }

        var delay = output.Watchdogs.Min(watchdog => watchdog.Grace) + output.SafeDelay;
        return $"{text}; then {output.SafeValue} within {Ms(delay)} ms unless a heartbeat comes";
    }

    private static string WhenModuleLosesPower(OutputSafetyReport output)
    {
        const string ComesBack = "comes back as the module sets it";
        if (output.Watchdogs.Count == 0)
        {
            return $"{ComesBack}, and is not restored";
        }

        var delay = output.ReturnDelay + output.SafeDelay;
        var text = $"{ComesBack}; if tripped, {output.SafeValue} within {Ms(delay)} ms of its return";
        return output.IsReadBack
            ? text
            : $"{text}, but only if it has counted as offline, since this tag is not read back";
    }

    private static string? ByModule(OutputSafetyReport output) => output.ByModule is var (isOn, delay)
        ? $"{(TypedValue)isOn} within {Ms(delay)} ms, by the module's own watchdog, and so"
        : null;

    private static string PulseEnd(OutputSafetyReport output, string when) =>
        output.PulseDelay is { } delay ? $"; a pulse ends within {Ms(delay)} ms of {when}" : "";

    private static double Ms(TimeSpan time) => Math.Ceiling(time.TotalMilliseconds / 10) * 10;
}
