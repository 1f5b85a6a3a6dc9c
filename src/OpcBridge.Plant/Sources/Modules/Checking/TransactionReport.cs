using OpcBridge.Bus.Scheduling;
using OpcBridge.Bus.Stations;
using OpcBridge.Devices.Drivers;

namespace OpcBridge.Plant.Sources.Modules.Checking;

/// <summary>One poll. The names of its members are keys of the JSON that <c>check</c> prints.</summary>
/// <param name="PollMs">
/// The interval that is asked for; null for a setting, which is read when its module comes online.
/// </param>
/// <param name="PeriodMs">The interval that the line can give.</param>
/// <param name="ShortestPulseMs">
/// For a read of digital inputs: the shortest pulse, and pause, that it is sure to see.
/// </param>
public sealed record TransactionReport(
    string Module,
    string Line,
    string Request,
    string Meaning,
    IReadOnlyList<string> Points,
    double TimeMs,
    double? PollMs,
    double? PeriodMs,
    double? ShortestPulseMs)
{
    internal static TransactionReport Of(ModuleSource module, Poll poll, LineForecast forecast) => new(
        module.Placed.Module.Name,
        module.Driver.Station.Settings.Line.ToString(),
        BitConverter.ToString(poll.Exchange.Request.ToArray()).Replace('-', ' '),
        poll.Exchange.ToString(),
        [.. ModuleDriver.PointsOf(poll).Select(point => point.Path)],
        Math.Round(poll.Cost.TotalMilliseconds, 2),
        poll.Interval == Poll.OnDemand ? null : poll.Interval.TotalMilliseconds,
        poll.Interval == Poll.OnDemand ? null : Math.Round(forecast.PeriodOf(poll).TotalMilliseconds, 1),
        ModuleDriver.PointsOf(poll).Any(point => point.IsDigitalInput)
            ? Math.Ceiling(forecast.LongestGapOf(poll).TotalMilliseconds)
            : null);
}
