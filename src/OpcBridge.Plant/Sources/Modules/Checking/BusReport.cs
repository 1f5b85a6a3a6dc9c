namespace OpcBridge.Plant.Sources.Modules.Checking;

/// <summary>What a line will do. The names of its members are keys of the JSON that <c>check</c> prints.</summary>
/// <param name="Load">In percent.</param>
/// <param name="ReturnMs">The longest that a module which has come back can go unnoticed.</param>
public sealed record BusReport(
    string Name,
    string Port,
    double CycleMs,
    double Load,
    bool Overloaded,
    double ReturnMs,
    IReadOnlyList<TransactionReport> Transactions)
{
    internal static BusReport Of(BusPort port)
    {
        var forecast = port.Line.Forecast();
        var transactions =
            from module in port.Modules
            where module.Driver.Station.IsInService
            from poll in module.Driver.Station.Polls.ToArray()
            select TransactionReport.Of(module, poll, forecast);
        return new BusReport(
            port.Config.Name,
            port.Config.Port.Text,
            Math.Round(forecast.CycleTime.TotalMilliseconds, 1),
            Math.Round(forecast.Load * 100, 1),
            forecast.Overloaded,
            Math.Ceiling(port.Line.LongestReturn.TotalSeconds) * 1000,
            [.. transactions]);
    }
}
