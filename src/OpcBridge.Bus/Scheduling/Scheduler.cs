using OpcBridge.Bus.Health;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Scheduling;

/// <summary>Decides, from a given time, what a line does next. It does no I/O and reads no clock.</summary>
internal sealed class Scheduler
{
    // Writes and fresh reads go first, but owe the polls that are due this many times the line time that they take.
    // So they get a third and a fifth of a line that has no time to spare, and all that is spare on any other.
    private const int OwedForWrites = 2;
    private const int OwedForFreshReads = 4;

    /// <summary>
    /// The share of the line that probing dead modules may take, unless that would make a probe too rare.
    /// </summary>
    private const double ProbeShare = 0.035;

    private static readonly TimeSpan ShortestProbeInterval = TimeSpan.FromSeconds(1);

    // A second short of the 10 s within which a returning module is noticed.
    private static readonly TimeSpan LongestProbeInterval = TimeSpan.FromSeconds(9);

    private readonly UrgentBreaks breaks = new();
    private Station[] stations = [];
    private TimeSpan owedToPolls;
    private StepKind lastPollKind;
    private TimeSpan noRetryBefore;

    public ReadOnlySpan<Station> Stations => stations;

    public bool HasWork => Array.Exists(stations, station => station.HasWork);

    public LineForecast Forecast { get; private set; }

    /// <summary>
    /// A probe that is due may wait for those of all the others. Or they take turns without a break, and each leaves
    /// the living as much time as it took.
    /// </summary>
    public TimeSpan LongestReturn
    {
        get
        {
            var allProbes = new TimeSpan(stations.Sum(station => station.LongestMiss.Ticks));
            return Durations.Max(LongestProbeInterval, allProbes) + allProbes + ShortestProbeInterval;
        }
    }

    /// <summary>
    /// Adds a station beside those with the same line settings, so that a round changes them as seldom as it can.
    /// </summary>
    public void Add(Station station)
    {
        var last = Array.FindLastIndex(stations, other => other.Settings.Line == station.Settings.Line);
        var index = last < 0 ? stations.Length : last + 1;
        stations = [.. stations.AsSpan(0, index), station, .. stations.AsSpan(index)];
    }

    public void Remove(Station station) => stations = Array.FindAll(stations, other => other != station);

    public LineForecast UpdateForecast()
    {
        SpreadOutputPolls();
        return Forecast = LineForecast.Of(stations);
    }

    public BusStep Next(TimeSpan now)
    {
        var candidates = new Candidates(now, Forecast, noRetryBefore);
        foreach (var station in stations)
        {
            candidates.Add(station);
        }

        if (candidates is { IsPressingPaused: true } and not { Pressing.Station.Link.IsAnswering: true })
        {
            candidates = AmongThoseThatAnswer(now);
        }

        if (candidates.Pressing.Exists)
        {
            return PressingOrBreak(candidates.Pressing, now);
        }

        if (!candidates.IsPressingPaused)
        {
            breaks.RecordIdle();
        }

        var poll = ChoosePoll(candidates, now);
        owedToPolls = poll.Exists ? owedToPolls : TimeSpan.Zero;

        // A write may run up a debt of a few steps, so that a reader who uses up the share does not make it wait.
        if (!candidates.IsAllowanceSpent && candidates.Job.Exists
            && owedToPolls <= Forecast.LongestStep * OwedForWrites)
        {
            return candidates.Job;
        }

        if (!candidates.IsAllowanceSpent && candidates.Fresh.Exists && owedToPolls == TimeSpan.Zero)
        {
            return candidates.Fresh;
        }

        lastPollKind = poll.Kind;
        return poll.Exists ? poll : candidates.Wait;
    }

    /// <summary>Books the line time of a step to the clients' share, or to the polls'.</summary>
    public void Ran(in BusStep step, TimeSpan start, TimeSpan end)
    {
        if (step.Urgent is not null && step.Station!.Link.IsAnswering)
        {
            breaks.RecordWork(start, end);
        }

        if (step.Kind is not (StepKind.Job or StepKind.Fresh))
        {
            owedToPolls = Durations.Max(owedToPolls - (end - start), TimeSpan.Zero);
            return;
        }

        // A timeout is not the client's doing, and must not hold up the next write for twice as long.
        var factor = step.Kind == StepKind.Job ? OwedForWrites : OwedForFreshReads;
        owedToPolls += Durations.Min(end - start, Forecast.LongestStep) * factor;
        foreach (var station in stations)
        {
            foreach (var poll in station.Polls)
            {
                if (poll.Due < end && !(poll.LastStarted >= start))
                {
                    poll.Overtaken += end - Durations.Max(start, poll.Due);
                }
            }
        }
    }

    /// <summary>
    /// Plans the next try after a step that went unanswered, so that the healthy modules keep most of the line.
    /// </summary>
    public void Missed(in BusStep step, TimeSpan start, TimeSpan end)
    {
        var (station, cost) = (step.Station!, end - start);
        if (station.Health.Misses == 0 && !(step.Poll?.Misses > 0))
        {
            // The silence is not held against the module, but the others must not pay for it.
            station.RetryAt = end + Durations.Min(cost, Forecast.RoundTime);
            return;
        }

        var (offline, answering) = (0, 0);
        foreach (var other in stations.Where(other => other.HasWork))
        {
            offline += other.Health.Presence == Presence.Offline ? 1 : 0;
            answering += other.Health.Misses == 0 ? 1 : 0;
        }

        var givenUp = station.Health.Presence == Presence.Offline;
        var probeInterval = answering == 0
            ? ShortestProbeInterval
            : Durations.Min(Durations.Max(cost * offline / ProbeShare, ShortestProbeInterval), LongestProbeInterval);
        station.RetryAt = givenUp ? start + probeInterval : end;
        if (step.Poll is { Misses: > 0 } poll && poll.LastStarted >= start)
        {
            // A read that may turn out to be refused is settled without delay, since good points may be part of it.
            var isGivenUp = poll.Misses > station.Settings.Retries
                && poll.TimesIgnored is 0 or >= Poll.IgnoredBeforeRefused;
            poll.Due = isGivenUp ? start + LongestProbeInterval : end;
        }

        // One lost reply is made up for at once. Otherwise the others get the line back: for a round after a miss, and
        // for as long as the probe took after a probe.
        var isFirst = station.Health is { Presence: Presence.Online, Misses: 1 } && !(step.Poll?.Misses > 1);
        noRetryBefore = answering == 0 || isFirst
            ? end
            : end + (givenUp ? cost : Durations.Min(cost, Forecast.RoundTime));
    }

    // Work that is not exclusive, such as feeding a module's own watchdog, is short. It waits for no break.
    private BusStep PressingOrBreak(in BusStep pressing, TimeSpan now)
    {
        if (!breaks.IsBreak(now) || !pressing.Urgent!.IsExclusive)
        {
            return pressing;
        }

        if (FindOutranked(pressing.Urgent, now) is { Exists: true } outranked)
        {
            return outranked;
        }

        var poll = ChoosePoll(AmongThoseThatAnswer(now), now);
        lastPollKind = poll.Kind;
        if (poll.Exists)
        {
            return poll;
        }

        breaks.EndBreak();
        return pressing;
    }

    // The end of a pulse that has waited for a second of safe values must not wait for the polls as well.
    private BusStep FindOutranked(UrgentJob first, TimeSpan now)
    {
        foreach (var station in stations.Where(station => station.Link.IsAnswering))
        {
            foreach (var job in station.UrgentJobs)
            {
                var readyAt = job.ReadyAt(isOffline: false);
                if (job.Rank > first.Rank && job.IsPressing && readyAt <= now)
                {
                    return new BusStep(StepKind.Job, readyAt, station) { Urgent = job };
                }
            }
        }

        return BusStep.None;
    }

    // A timeout must not fall into the pause between two commands that are owed.
    private Candidates AmongThoseThatAnswer(TimeSpan now)
    {
        var candidates = new Candidates(now, Forecast, noRetryBefore: TimeSpan.MaxValue);
        foreach (var station in stations)
        {
            if (station.Link.IsAnswering)
            {
                candidates.Add(station);
            }
        }

        return candidates;
    }

    // If they all fell due together, the inputs would wait for all of them, and one cycle in each second would be twice
    // as long.
    private void SpreadOutputPolls()
    {
        for (var index = 0; index < stations.Length; index++)
        {
            foreach (var poll in stations[index].Polls)
            {
                poll.Phase = poll.ReadsInputs ? 0 : (double)index / stations.Length;
            }
        }
    }

    private BusStep ChoosePoll(in Candidates candidates, TimeSpan now)
    {
        if (candidates.Retry.Exists)
        {
            return candidates.Retry;
        }

        // The timed polls fit by the forecast, but writes take time that it does not know of: the rest must not starve.
        var starving = candidates.Shared.Exists && lastPollKind == StepKind.Timed
            && now - candidates.Shared.Time > Forecast.ShortestPeriod * 2;
        return candidates.Timed.Exists && !starving ? candidates.Timed : candidates.Shared;
    }
}
