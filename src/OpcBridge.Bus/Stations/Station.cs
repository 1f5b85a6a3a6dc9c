using System.Collections.Immutable;
using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Health;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Stations;

/// <summary>A module's place on a line: what its driver wants polled, the jobs that wait, and its health.</summary>
public sealed class Station
{
    /// <summary>How long a client waits for a fresh poll before it gets the best that is known.</summary>
    public static readonly TimeSpan RefreshLimit = TimeSpan.FromMilliseconds(500);

    private readonly LineContext line;
    private ImmutableArray<UrgentJob> urgentJobs = [];
    private int missesAtLastRetry;
    private volatile bool isInService = true;

    internal Station(LineContext line, StationSettings settings)
    {
        this.line = line;
        Settings = settings;
        Health = new StationHealth(settings.Line.FrameGap + settings.Turnaround);
        Link = new StationLink(this, line);
    }

    /// <summary>Raised on the line's thread before a module that did not answer is tried again.</summary>
    public event Action? Retrying;

    /// <summary>Raised on the line's thread for each answer to a poll that cannot have been a late reply.</summary>
    public event Action? Heard;

    /// <summary>Raised on the line's thread a few times a second, when the polls may be set anew.</summary>
    public event Action? Reviewing;

    /// <summary>Once the line has started, only its thread may set them.</summary>
    public StationSettings Settings { get; set; }

    public StationHealth Health { get; }

    /// <summary>If not, it is not polled, and only its urgent jobs run. Any thread may read it.</summary>
    public bool IsInService
    {
        get => isInService;
        internal set => isInService = value;
    }

    /// <summary>Whether it has been taken off the line, for good.</summary>
    public bool HasLeft { get; private set; }

    public TimeProvider Time => line.Time;

    public ReadOnlySpan<Poll> Polls => PollArray;

    /// <summary>The polls that are due, or that a client waits for.</summary>
    public int PendingPolls =>
        IsInService ? PollArray.Count(poll => poll.IsWanted || poll.Due <= Time.Monotonic()) : 0;

    /// <summary>The jobs that wait or are under way.</summary>
    public int PendingJobs => Jobs.Count;

    /// <summary>
    /// What each transaction costs besides its bytes: the silence before it, and the module's response time.
    /// </summary>
    public TimeSpan Overhead =>
        (line.Options.Port.NeedsSilence ? Settings.Line.FrameGap : TimeSpan.Zero) + Settings.ExtraGap
            + Health.ResponseTime;

    /// <summary>
    /// The bytes, out and back, of the longest command that is longer than the poll of the same points.
    /// </summary>
    public int LongestCommandLength { get; set; }

    /// <summary>The line time of its longest poll or command, when it answers.</summary>
    public TimeSpan LongestExchange => Durations.Max(LongestCommand, LongestPoll);

    /// <summary>The line time of a request that it leaves unanswered.</summary>
    public TimeSpan LongestMiss => Settings.Timeout + Settings.QuietTime + LongestPoll;

    internal TimeSpan LongestCommand =>
        LongestCommandLength == 0 ? default : Overhead + Settings.Line.WireTime(LongestCommandLength);

    internal Poll[] PollArray { get; private set; } = [];

    internal SyncReads SyncReads { get; } = new();

    internal string BusName => Settings.Bus ?? line.Options.Name;

    internal JobQueue Jobs { get; } = new();

    internal ImmutableArray<UrgentJob> UrgentJobs => urgentJobs;

    /// <summary>Whether the line has anything to send it, now or later.</summary>
    internal bool HasWork => IsInService || !Jobs.IsEmpty || urgentJobs.Any(job => job.IsOwed);

    internal StationLink Link { get; }

    /// <summary>When a module that has left a request unanswered is polled again.</summary>
    internal TimeSpan RetryAt { get; set; }

    private TimeSpan LongestPoll => PollArray.Select(poll => poll.Cost).DefaultIfEmpty().Max();

    /// <summary>
    /// Sets what is polled: before the line starts, or later on its thread. A poll that stays keeps its state.
    /// </summary>
    public void SetPolls(IEnumerable<Poll> polls)
    {
        Poll[] next = [.. polls];
        foreach (var poll in next.Except(PollArray))
        {
            (poll.Cost, poll.MaxAge) = (CostOf(poll.Exchange), line.MaxAgeOf(this, poll));
            if (Health.Requests > 0)
            {
                poll.JoinAt(Time.Monotonic());
            }
        }

        foreach (var poll in PollArray.Except(next))
        {
            poll.ReleaseWaiters();
            SyncReads.OnPollRemoved(poll);
        }

        PollArray = next;
    }

    /// <summary>
    /// Sets the requests by which the line may regain step with the module, the likeliest to be answered first.
    /// </summary>
    public void SetSyncReads(IEnumerable<SyncRead> reads) => SyncReads.Offer([.. reads]);

    /// <summary>Queues a job, from any thread. A job that is not queued never runs.</summary>
    public Admission Submit(Job job)
    {
        var admission = Health.Presence == Presence.Offline ? Admission.Offline : Jobs.Add(job);
        line.Wake();
        return admission;
    }

    /// <summary>Has a job run whenever it is due, until it retires. From any thread.</summary>
    public void Add(UrgentJob job)
    {
        ImmutableInterlocked.Update(ref urgentJobs, jobs => jobs.Add(job));
        Wake();
    }

    /// <summary>Has the line look at once for what is due. From any thread.</summary>
    public void Wake() => line.Wake();

    /// <summary>Has <see cref="Reviewing"/> raised before the next step. From any thread.</summary>
    public void ReviewSoon()
    {
        line.IsReviewWanted = true;
        Wake();
    }

    /// <summary>On a line that only listens: says whether the module has answered the other master.</summary>
    public void NoteOverheard(bool isAnswered)
    {
        Health.Count(new Reply(isAnswered ? ReplyStatus.Accepted : ReplyStatus.Silent));
        Health.Misses = isAnswered ? 0 : Health.Misses + 1;
        if (isAnswered || Health.Misses > Settings.Retries)
        {
            Health.Set(
                isAnswered ? Presence.Online : Presence.Offline,
                isAnswered ? Health.LastError : "It does not answer the other master.");
        }
    }

    /// <summary>Has a module that does not answer tried again without the usual wait. From any thread.</summary>
    public void ProbeSoon()
    {
        RetryAt = TimeSpan.Zero;
        Wake();
    }

    /// <summary>Queues a job from within a poll's reply, when the module may not count as online yet.</summary>
    public void FollowUp(Job job) => Jobs.Add(job);

    /// <summary>
    /// Asks for a poll out of turn, from any thread, and waits for it no longer than <see cref="RefreshLimit"/>.
    /// </summary>
    public async Task RefreshAsync(Poll poll)
    {
        // A read that the module ignores would cost the line a timeout for each client that asks.
        if (IsInService && Health.Presence != Presence.Offline && !poll.IsTentative)
        {
            var run = poll.WaitForFreshRun();
            line.Wake();
            await run.WaitAsync(RefreshLimit, Time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>
    /// Shows a problem as the last error, and logs it unless it is that already. On the line's thread only.
    /// </summary>
    public void Report(string problem)
    {
        if (problem != Health.LastError)
        {
            Health.Set(Health.Presence, problem);
            line.Logger.StationProblem(BusName, Settings.Name, problem);
        }
    }

    /// <summary>Between two steps: takes it for neither heard nor given up, and its values for lost.</summary>
    public void Forget() => Link.Forget();

    internal void StartPolling(TimeSpan firstAt)
    {
        RetryAt = TimeSpan.Zero;
        foreach (var poll in PollArray)
        {
            poll.StartAnew(firstAt);
        }
    }

    /// <summary>Ends its jobs without sending more, and takes no others.</summary>
    internal void Leave()
    {
        HasLeft = true;
        Health.Set(Presence.Offline, Health.LastError);
        EndUrgentRuns();
        Jobs.Close(Link);
        foreach (var poll in PollArray)
        {
            poll.ReleaseWaiters();
        }
    }

    // A retry that had to be postponed is not another one.
    internal void OnRetrying()
    {
        if (Health.Misses > 0 && Link.Unanswered != missesAtLastRetry)
        {
            missesAtLastRetry = Link.Unanswered;
            Retrying?.Invoke();
        }
    }

    /// <summary>Ends the runs that are under way. The link must be unable to send by now.</summary>
    internal void EndUrgentRuns()
    {
        foreach (var job in urgentJobs)
        {
            while (job.IsRunning)
            {
                job.Advance(Link);
            }
        }
    }

    internal void OnReviewing()
    {
        ImmutableInterlocked.Update(ref urgentJobs, jobs => jobs.RemoveAll(job => job.IsRetired && !job.IsRunning));
        Reviewing?.Invoke();
    }

    internal void OnHeard() => Heard?.Invoke();

    private TimeSpan CostOf(Exchange exchange) =>
        Overhead + Settings.Line.WireTime(exchange.Request.Length + exchange.ReplyLength);
}
