using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;

namespace OpcBridge.Devices.Drivers;

/// <summary>
/// Whether a module is known to be the configured model, and set up as its driver needs. Until it is, none of its
/// values is shown and no command is sent to it.
/// </summary>
internal sealed class ModuleSetup(ModuleDriver driver)
{
    private SetupPoll[] polls = [];
    private volatile string? problem;
    private bool isSound = true;
    private uint timeoutsAtIdentity;

    /// <summary>Any thread may read it.</summary>
    public string? Problem => problem;

    /// <summary>While a request went unanswered, another module may have taken its place.</summary>
    public bool IsConfirmed => isSound && (polls is [] || timeoutsAtIdentity == driver.Station.Health.Timeouts);

    private SetupPoll Missing => Array.Find(polls, poll => poll is { IsAwaited: true, IsKnown: false }) ?? polls[0];

    /// <summary>The identity comes first.</summary>
    public SetupPoll[] Require(params SetupPoll[] wanted)
    {
        isSound = !Array.Exists(polls = wanted, poll => poll.IsAwaited);
        return polls;
    }

    /// <summary>For a command that cannot wait for the polls: reads the next thing that is missing.</summary>
    /// <returns>Whether that has brought the module nearer to being confirmed.</returns>
    public bool ReadNext(StationLink link)
    {
        var missing = Missing;
        return problem is null && link.ReadBack(missing) == ReadResult.Read && (IsConfirmed || Missing != missing);
    }

    /// <summary>Has the identity and the needed settings read again before the next command.</summary>
    public void Forget(DateTime at)
    {
        foreach (var poll in polls.Where(poll => poll.IsAwaited))
        {
            poll.Forget(at);
        }
    }

    public void RequestNext() => Missing.Request();

    public void Review(SetupPoll changed, DateTime at)
    {
        var (wasConfirmed, before) = (IsConfirmed, problem);
        timeoutsAtIdentity = changed == polls[0] ? driver.Station.Health.Timeouts : timeoutsAtIdentity;
        problem = polls.Select(poll => poll.Problem).FirstOrDefault(found => found is not null);
        isSound = problem is null && Array.TrueForAll(polls, poll => poll.IsKnown || !poll.IsAwaited);
        if (problem is { } wrong)
        {
            driver.Station.Report(wrong);
            driver.Points.ToList().ForEach(point => point.Fail(Status.BadConfigurationError, at));
        }
        else if (IsConfirmed && !wasConfirmed)
        {
            // What they have read meanwhile was not shown.
            foreach (var poll in driver.Station.Polls.ToArray()
                .Where(poll => poll is not SetupPoll || before is not null))
            {
                poll.Request();
            }
        }
    }
}
