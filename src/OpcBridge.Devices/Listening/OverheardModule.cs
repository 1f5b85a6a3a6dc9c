using OpcBridge.Core.Statuses;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Planning;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.RegisterMaps;

namespace OpcBridge.Devices.Listening;

/// <summary>Gives a module's points the values that another master reads, and lets them lapse when it stops.</summary>
public sealed class OverheardModule
{
    private static readonly TimeSpan Allowance = TimeSpan.FromSeconds(2);

    /// <summary>The period of what has been read only once, unless the file gives a longer one.</summary>
    private static readonly TimeSpan UnknownPeriod = TimeSpan.FromSeconds(5);

    private readonly ModuleDriver driver;
    private readonly ModulePoll[] polls;
    private readonly Dictionary<PointGroup, ReadPeriod> periods = [];

    /// <summary>It takes the driver's polls away.</summary>
    public OverheardModule(ModuleDriver driver)
    {
        (this.driver, polls) = (driver, [.. driver.Station.Polls.ToArray().OfType<DelegatePoll>()]);
        driver.Station.SetPolls([]);
        driver.Groups.ToList().ForEach(group => group.Poll = null);
    }

    public bool IsAskedBy(OverheardRequest request) =>
        (request.Protocol, request.Address) == (driver.Options.Protocol, driver.Address);

    public void Take(Overheard heard)
    {
        driver.Station.NoteOverheard(isAnswered: heard.Reply is not null);
        var now = driver.Station.Time.Monotonic();
        if (heard is not { IsCertain: true, IsRefusal: false, Reply: { } reply } || now - heard.At > Allowance)
        {
            return;
        }

        var at = driver.Station.Time.GetUtcNow().UtcDateTime - (now - heard.At);
        var groups = (driver, heard.Request.Read) is (ModbusDriver modbus, var (table, start, count))
            ? modbus.Overhear(table, new Extent(start, start + count), reply.AsMemory(3..^2), at)
            : [.. polls.Where(poll => poll.Overhear(heard.Request.Bytes, reply, at)).SelectMany(poll => poll.Groups)];
        foreach (var group in groups)
        {
            group.MarkChecked(at);
            group.MarkRead(heard.At, at);
            (periods.GetValueOrDefault(group) ?? (periods[group] = new ReadPeriod())).Add(heard.At);
        }
    }

    public void Age()
    {
        var (now, at) = (driver.Station.Time.Monotonic(), driver.Station.Time.GetUtcNow().UtcDateTime);
        var unknown = Durations.Max(UnknownPeriod, driver.Options.InputInterval);
        foreach (var (group, reads) in periods)
        {
            var overdue = now - reads.LastRead - ((reads.Period ?? unknown) * 2) - Allowance;
            foreach (var point in overdue > TimeSpan.Zero ? group.Points : [])
            {
                point.Lose(at);
                if (overdue > driver.Station.Settings.Hold)
                {
                    point.Fail(Status.BadNoCommunication, at);
                }
            }
        }
    }
}
