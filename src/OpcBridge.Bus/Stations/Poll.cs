using OpcBridge.Bus.Exchanges;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Stations;

/// <summary>
/// A read that is repeated. The line says what came of it through the protected methods, on its own thread.
/// </summary>
/// <param name="interval">Zero is as often as the line allows.</param>
/// <param name="readsInputs">Whether the poll counts towards the line's cycle time.</param>
public abstract class Poll(Exchange exchange, TimeSpan interval, bool readsInputs)
{
    /// <summary>The interval of a poll that runs only when its module comes online, or when it is asked for.</summary>
    public static readonly TimeSpan OnDemand = TimeSpan.FromDays(36_500);

    /// <summary>
    /// A read that goes unanswered so often, each time right after another was answered, counts as refused.
    /// </summary>
    internal const int IgnoredBeforeRefused = 3;

    private TaskCompletionSource? waitingForStart;
    private TaskCompletionSource? waitingForReply;
    private TimeSpan? lastReplyAt;
    private TimeSpan? inheritedLapse;
    private TimeSpan? inheritedTurn;
    private TimeSpan? keptLapse;
    private TimeSpan? lostAt;
    private bool expired;
    private bool isRequested;

    public Exchange Exchange { get; protected set; } = exchange;

    public TimeSpan Interval => interval;

    public bool ReadsInputs => readsInputs;

    /// <summary>The line time that one run takes: estimated at first, then measured.</summary>
    public TimeSpan Cost { get; internal set; }

    /// <summary>
    /// For a poll on demand whose values change by themselves: how long they are offered after a run.
    /// </summary>
    public TimeSpan? ShelfLife { get; init; }

    /// <summary>
    /// Whether the module may well ignore it, which then counts as a refusal at once, and as no miss.
    /// </summary>
    public bool IsTentative { get; init; }

    internal TimeSpan Due { get; set; }

    /// <summary>It cannot run before this, however much it is due or wanted.</summary>
    internal TimeSpan HeldUntil { get; set; }

    /// <summary>How far into its interval the poll is due, from 0 to 1.</summary>
    internal double Phase { get; set; }

    /// <summary>Whether the poll should run at once, and not merely within its interval.</summary>
    internal bool IsOutOfTurn { get; private set; } = true;

    /// <summary>How long it has waited for clients' writes and fresh reads since it fell due.</summary>
    internal TimeSpan Overtaken { get; set; }

    internal TimeSpan? LastStarted { get; set; }

    /// <summary>Of the polls that share the line, the one that has waited longest runs next.</summary>
    internal TimeSpan WaitingSince => LastStarted ?? inheritedTurn ?? TimeSpan.Zero;

    /// <summary>How long after its reply a value is Good.</summary>
    internal TimeSpan MaxAge { get; set; }

    /// <summary>Runs in a row that got no answer.</summary>
    internal int Misses { get; set; }

    /// <summary>Those of them that came right after the module had answered something else.</summary>
    internal int TimesIgnored { get; set; }

    /// <summary>Whether its latest answer was a refusal. Any thread may read it.</summary>
    public bool WasRefused { get; internal set; }

    /// <summary>The pause after the latest run, if the module was busy.</summary>
    internal TimeSpan BusyPause { get; set; }

    /// <summary>Whether somebody is waiting for a run out of turn.</summary>
    internal bool IsWanted =>
        isRequested || waitingForReply is not null || Volatile.Read(ref waitingForStart) is not null;

    /// <summary>When its values stop being Good; null if they are not.</summary>
    private TimeSpan? LapsesAt => lostAt is null ? Earlier(inheritedLapse, OwnLapse) : null;

    private TimeSpan? OwnLapse => keptLapse > lastReplyAt + MaxAge ? keptLapse : lastReplyAt + MaxAge;

    /// <summary>
    /// Asks for one run out of turn, within the share of the line that fresh reads get. On the line's thread.
    /// </summary>
    public void Request() => (isRequested, Due) = (true, interval == OnDemand ? OnDemand : Due);

    /// <summary>
    /// Takes over values from a poll that this one replaces, which gives them no longer to live, and no earlier turn.
    /// </summary>
    public void InheritFrom(Poll predecessor)
    {
        inheritedLapse = Earlier(
            inheritedLapse, Earlier(predecessor.LapsesAt, predecessor.lastReplyAt + predecessor.ShelfLife));
        inheritedTurn = Earlier(inheritedTurn, predecessor.WaitingSince);
    }

    /// <summary>
    /// Completes when a run that starts after this call has been answered. All who wait share that run.
    /// </summary>
    internal Task WaitForFreshRun()
    {
        if (Volatile.Read(ref waitingForStart) is { } waiting)
        {
            return waiting.Task;
        }

        var created = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        return (Interlocked.CompareExchange(ref waitingForStart, created, null) ?? created).Task;
    }

    internal void BringForward(TimeSpan now) => (Due, IsOutOfTurn) = (Durations.Min(Due, now), true);

    /// <summary>Has a run that came to nothing made again, no sooner than this.</summary>
    internal void Repeat(TimeSpan at) => (Due, HeldUntil, IsOutOfTurn) = (at, at, true);

    internal void Start(TimeSpan now)
    {
        (LastStarted, IsOutOfTurn, isRequested, Overtaken) = (now, false, false, TimeSpan.Zero);
        waitingForReply ??= Interlocked.Exchange(ref waitingForStart, null);

        // On a grid, polls of one interval stay together in the line's order, which keeps changes of baud rate few.
        Due = interval == TimeSpan.Zero ? now : NextOnGrid(now);
    }

    /// <returns>Whether the points now show it. If not, they go on ageing.</returns>
    internal bool ApplyReply(in Reply reply, TimeSpan now, DateTime at)
    {
        var isShown = reply.Refusal is { } refusal ? OnRefused(refusal, at) : OnData(reply.Data.Span, now, at);
        if (isShown)
        {
            SetLastReply(now);
        }

        ReleaseWaitersOfThisRun();
        return isShown;
    }

    internal void Lose(TimeSpan now, DateTime at)
    {
        if (lostAt is null)
        {
            lostAt = now;
            OnLost(at);
        }

        ReleaseWaiters();
    }

    /// <summary>
    /// Gives up a value that is too old, however that came about, and later stops offering it at all.
    /// </summary>
    /// <returns>When there is next something to do.</returns>
    internal TimeSpan Age(TimeSpan now, DateTime at, TimeSpan hold)
    {
        var outdatedAt = lostAt is null && ShelfLife is not null
            ? Earlier(inheritedLapse, lastReplyAt + ShelfLife)
            : null;
        if (now >= outdatedAt)
        {
            (lastReplyAt, inheritedLapse, outdatedAt) = (null, null, null);
            OnOutdated(at);
        }

        if (now >= LapsesAt)
        {
            Lose(now, at);
        }

        if (!expired && now - lostAt >= hold)
        {
            expired = true;
            OnExpired(at);
        }

        return outdatedAt ?? LapsesAt ?? (expired ? null : lostAt + hold) ?? TimeSpan.MaxValue;
    }

    /// <summary>A poll that comes while the line runs ages from now at the latest, and is not overdue yet.</summary>
    internal void JoinAt(TimeSpan now) => (lastReplyAt, Due) = (now, Durations.Max(Due, now));

    /// <summary>Has it run as a fresh read does, so that however many start together, they starve no other.</summary>
    internal void StartAnew(TimeSpan firstAt)
    {
        SetLastReply(null);
        Misses = 0;
        HeldUntil = firstAt;
        Due = firstAt + interval;
        IsOutOfTurn = false;
        Request();
    }

    /// <summary>The present values stay Good for as long as they would now, even if MaxAge shrinks.</summary>
    internal void KeepLapseTime() => keptLapse = OwnLapse;

    internal void ReleaseWaiters()
    {
        ReleaseWaitersOfThisRun();
        Interlocked.Exchange(ref waitingForStart, null)?.SetResult();
    }

    /// <summary>A run has ended, well or badly. This comes before whatever else there is to say of it.</summary>
    protected internal abstract void OnAttempt(DateTime at);

    /// <param name="now">On the monotonic clock.</param>
    /// <param name="at">The same instant in UTC.</param>
    /// <returns>False if the data was not fit to be used.</returns>
    protected abstract bool OnData(ReadOnlySpan<byte> data, TimeSpan now, DateTime at);

    /// <returns>False if the points stay as they are, since they will be asked for again.</returns>
    protected abstract bool OnRefused(Refusal refusal, DateTime at);

    /// <summary>Its shelf life is over.</summary>
    protected abstract void OnOutdated(DateTime at);

    /// <summary>The module has stopped answering this read.</summary>
    protected abstract void OnLost(DateTime at);

    /// <summary>It has not answered for the whole hold time since.</summary>
    protected abstract void OnExpired(DateTime at);

    private static TimeSpan? Earlier(TimeSpan? a, TimeSpan? b) => a < b || b is null ? a : b;

    private void SetLastReply(TimeSpan? at)
    {
        lastReplyAt = at;
        inheritedLapse = null;
        keptLapse = null;
        lostAt = null;
        expired = false;
    }

    private void ReleaseWaitersOfThisRun()
    {
        waitingForReply?.SetResult();
        waitingForReply = null;
    }

    private TimeSpan NextOnGrid(TimeSpan now) =>
        now + interval - new TimeSpan((now + (interval * (1 - Phase))).Ticks % interval.Ticks);
}
