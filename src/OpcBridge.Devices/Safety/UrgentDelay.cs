using OpcBridge.Bus.Scheduling;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Safety;

/// <summary>The longest from when outputs are owed a value until they have it.</summary>
/// <remarks>
/// It holds on an open port, for a module that answers as fast as its settings say. The others may all die just then.
/// </remarks>
/// <param name="line">Each module of a line, with all its outputs that may be owed a value at once.</param>
public sealed class UrgentDelay(IReadOnlyList<(ModuleDriver Module, IReadOnlyList<Point> Owed)> line)
{
    /// <summary>Two sync reads, a fresh read, a command and a readback.</summary>
    private const int ExchangesInAStep = 5;

    /// <summary>A fresh read, the command and a readback.</summary>
    private const int ExchangesForAnOutput = 3;

    private readonly TimeSpan stepInHand =
        line.Max(one => one.Module.Station.LongestMiss + (one.Module.Station.LongestExchange * ExchangesInAStep));

    // Each module may be asked once before it is known to have died.
    private readonly TimeSpan work =
        new(line.Sum(one => (WorkOf(one.Module, one.Owed) + one.Module.Station.LongestMiss).Ticks));

    private readonly TimeSpan breaks = UrgentBreaks.AddedTo(
        new TimeSpan(line.Sum(one => LineTimeOf(one.Module, one.Owed).Ticks)),
        line.Max(one => one.Module.Station.LongestExchange));

    public TimeSpan Of(ModuleDriver module) => stepInHand + work + breaks + module.Options.SettleTime;

    private static TimeSpan LineTimeOf(ModuleDriver module, IReadOnlyList<Point> owed) =>
        module.Station.LongestExchange * ExchangesForAnOutput * owed.Count;

    // Tags and analog outputs may each be confirmed before the next is sent, and so is the partner of an interlock.
    private static TimeSpan WorkOf(ModuleDriver module, IReadOnlyList<Point> owed) =>
        LineTimeOf(module, owed) + (module.CommandInterval * owed.Count)
        + (module.Options.SettleTime
            * owed.Count(point => point.Group is not BitBank || module.Interlocks.Covers(point)));
}
