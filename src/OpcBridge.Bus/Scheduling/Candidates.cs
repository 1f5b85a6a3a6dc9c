using OpcBridge.Bus.Health;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Scheduling;

/// <summary>The most pressing step of each kind at one instant.</summary>
internal struct Candidates(TimeSpan now, LineForecast forecast, TimeSpan noRetryBefore)
{
    public BusStep Pressing = BusStep.None;
    public BusStep Job = BusStep.None;
    public BusStep Fresh = BusStep.None;
    public BusStep Timed = BusStep.None;
    public BusStep Shared = BusStep.None;
    public BusStep Retry = BusStep.None;
    public BusStep Wait = BusStep.None;

    /// <summary>Whether a poll of inputs has let clients go ahead of it for as long as it may.</summary>
    public bool IsAllowanceSpent;

    /// <summary>Whether a pressing job has paused on a module that answers.</summary>
    public bool IsPressingPaused;

    public void Add(Station station)
    {
        var mayRunJobs = true;
        foreach (var job in station.UrgentJobs)
        {
            Add(station, job);
            mayRunJobs &= !(job.IsRunning && job.IsExclusive);
        }

        if (mayRunJobs && !station.Jobs.IsEmpty)
        {
            Offer(ref Job, station.Jobs.ReadyAt, new(StepKind.Job, station.Jobs.ReadyAt, station));
        }

        // A module that is out of service is still probed while it is owed something, or it would never get that.
        if (station.Health.Misses > 0 && station.HasWork)
        {
            OfferRetry(station.RetryAt, station, RetryOf(station));
            return;
        }

        if (!station.IsInService)
        {
            return;
        }

        foreach (var poll in station.Polls)
        {
            Add(station, poll);
        }
    }

    // The first retry repeats what was missed. A module may ignore one read and answer another, so later ones go round.
    private static Poll? RetryOf(Station station)
    {
        Poll? least = null;
        foreach (var poll in station.Polls)
        {
            if (station.Health.Misses == 1 && poll.Misses == 1)
            {
                return poll;
            }

            least = least is null || (poll.IsTentative, poll.Misses).CompareTo((least.IsTentative, least.Misses)) < 0
                ? poll
                : least;
        }

        return least;
    }

    // What is read only on demand lets the inputs and outputs of all modules go first.
    private static TimeSpan Slack(Poll poll) =>
        poll.Interval == Poll.OnDemand ? TimeSpan.FromSeconds(1) : poll.IsOutOfTurn ? TimeSpan.Zero : poll.Interval;

    // A module that has just missed a request will probably cost a timeout, which the others must not wait for.
    private static (bool, int, TimeSpan) RankOf(in BusStep step) =>
        (!step.Station!.Link.IsAnswering, step.Urgent!.Rank, step.Time);

    private void Add(Station station, UrgentJob job)
    {
        var readyAt = job.ReadyAt(station.Health.Presence == Presence.Offline);
        var step = new BusStep(StepKind.Job, readyAt, station) { Urgent = job };
        IsPressingPaused |= readyAt > now && job is { IsRunning: true, IsPressing: true } && station.Link.IsAnswering;
        if (readyAt > now || !job.IsPressing)
        {
            Offer(ref Job, readyAt, step);
        }
        else if (!Pressing.Exists || RankOf(step).CompareTo(RankOf(Pressing)) < 0)
        {
            Pressing = step;
        }
    }

    private void Add(Station station, Poll poll)
    {
        if (poll.Misses > 0)
        {
            OfferRetry(poll.Due, station, poll);
            return;
        }

        var heldUntil = Durations.Max(poll.HeldUntil, station.RetryAt);
        var readyAt = Durations.Max(poll.Due, heldUntil);
        IsAllowanceSpent |= poll.ReadsInputs && readyAt <= now && poll.Overtaken > forecast.AllowanceOf(poll);
        if (poll.IsWanted)
        {
            Offer(ref Fresh, heldUntil, new(StepKind.Fresh, poll.WaitingSince, station, poll));
        }

        if (poll.Interval < forecast.ShortestPeriod || poll.Interval == TimeSpan.Zero)
        {
            Offer(ref Shared, readyAt, new(StepKind.Shared, poll.WaitingSince, station, poll));
        }
        else
        {
            // Earliest deadline first, which meets every interval if any order can. A value that is not known, as at
            // the start or after an outage, cannot wait for its deadline.
            Offer(ref Timed, readyAt, new(StepKind.Timed, poll.Due + Slack(poll), station, poll));
        }
    }

    private void OfferRetry(TimeSpan due, Station station, Poll? poll)
    {
        if (poll is not null)
        {
            Offer(
                ref Retry,
                Durations.Max(Durations.Max(due, poll.HeldUntil), noRetryBefore),
                new(StepKind.Retry, due, station, poll));
        }
    }

    private void Offer(ref BusStep best, TimeSpan readyAt, in BusStep step)
    {
        if (readyAt > now)
        {
            Wait = Wait with { Time = Durations.Min(Wait.Time, readyAt) };
        }
        else if (step.Time < best.Time)
        {
            best = step;
        }
    }
}
