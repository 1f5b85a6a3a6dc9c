using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Drivers;

/// <summary>A poll that feeds groups of points, and passes on to them what becomes of it.</summary>
/// <param name="exchangeFor">The read, for an address.</param>
internal abstract class ModulePoll(
    ModuleDriver driver, Func<byte, Exchange> exchangeFor, TimeSpan interval, PointGroup[] groups)
    : Poll(exchangeFor(driver.Address), interval, interval != OnDemand && groups.Any(group => group.IsInput))
{
    public IReadOnlyList<PointGroup> Groups => groups;

    protected ModuleDriver Driver => driver;

    /// <summary>Whether its data means nothing until the module's setup is confirmed.</summary>
    protected virtual bool NeedsSetup => true;

    private IEnumerable<Point> Points => groups.SelectMany(group => group.Points);

    public Exchange ExchangeFor(byte address) => exchangeFor(address);

    public void SendTo(byte address) => Exchange = exchangeFor(address);

    /// <summary>Takes another master's exchange, if that is this very read with a good reply.</summary>
    public bool Overhear(ReadOnlySpan<byte> request, ReadOnlySpan<byte> reply, DateTime at)
    {
        if (!request.SequenceEqual(Exchange.Request)
            || Exchange.Match(reply) is not { Verdict: Verdict.Whole, Refusal: null } match)
        {
            return false;
        }

        Decode(reply[match.Data], at);
        return true;
    }

    protected abstract void Decode(ReadOnlySpan<byte> data, DateTime at);

    protected override bool OnData(ReadOnlySpan<byte> data, TimeSpan now, DateTime at)
    {
        if (NeedsSetup && !driver.Setup.IsConfirmed)
        {
            // With a problem the points say so, which is as true as a value.
            if (driver.Setup.Problem is null)
            {
                driver.Setup.RequestNext();
            }

            return driver.Setup.Problem is not null;
        }

        // A reader who finds the group fresh must find the new values, so its age is set last.
        Decode(data, at);
        foreach (var group in groups)
        {
            group.MarkRead(now, at);
        }

        return true;
    }

    protected override bool OnRefused(Refusal refusal, DateTime at)
    {
        if (driver.Setup.Problem is not null)
        {
            return true;
        }

        var status = refusal.Kind == RefusalKind.Fault ? Status.BadDeviceFailure : Status.BadConfigurationError;
        if (Points.Any(point => point.Current.Status != status))
        {
            var advice = refusal.Hint ?? driver.AdviceOn(refusal, isWrite: false);
            driver.Station.Report(
                $"It refuses to {Exchange} ({refusal.Reason}), so {Points.First()} has no value. {advice}");
        }

        foreach (var point in Points)
        {
            point.Fail(status, at);
        }

        return true;
    }

    protected sealed override void OnAttempt(DateTime at)
    {
        foreach (var group in groups)
        {
            group.MarkChecked(at);
        }
    }

    protected sealed override void OnOutdated(DateTime at)
    {
        foreach (var point in Points.Where(point => point.Current.Status.IsCurrent()))
        {
            point.Group.MarkUnread();
            point.Fail(Status.BadWaitingForInitialData, at);
        }
    }

    protected override void OnLost(DateTime at)
    {
        OnAttempt(at);
        foreach (var point in Points)
        {
            point.Lose(at);
        }
    }

    protected sealed override void OnExpired(DateTime at)
    {
        OnAttempt(at);
        foreach (var point in Points)
        {
            point.Fail(Status.BadNoCommunication, at);
        }
    }
}
