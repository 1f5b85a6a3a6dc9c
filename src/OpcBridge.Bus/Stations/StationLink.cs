using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Health;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Stations;

public enum ReadResult
{
    /// <summary>The module gave data, in a reply that can only be this request's.</summary>
    Read,

    /// <summary>
    /// Not now, through no fault: the module is busy, a late reply is waited out, or it is reconnected.
    /// </summary>
    Postponed,
    Failed,
}

/// <summary>
/// Talks to one module on the line's thread. It sends no read whose reply could be mistaken for another.
/// </summary>
public sealed class StationLink
{
    /// <summary>Enough for a port that has just opened, and few enough to keep a step short.</summary>
    private const int SyncReadsInAStep = 2;
    private const int ProbesPerListening = 8;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestBusyPause = TimeSpan.FromSeconds(1);

    private readonly Station station;
    private readonly LineContext line;
    private readonly PresenceTracker presence;
    private TimeSpan? checkedOpening;
    private int silentProbes;

    internal StationLink(Station station, LineContext line)
    {
        this.station = station;
        this.line = line;
        presence = new PresenceTracker(station, line);
    }

    public TimeSpan Now => line.Time.Monotonic();

    public DateTime UtcNow => line.Time.GetUtcNow().UtcDateTime;

    /// <summary>Whether <see cref="Send"/> and <see cref="ReadBack"/> would try at all.</summary>
    public bool CanSend => line.Connection.IsUp && Health.Presence != Presence.Offline;

    /// <summary>Counts the requests that went unanswered, whether or not that was the module's fault.</summary>
    internal int Unanswered { get; private set; }

    /// <summary>Whether the module answered the latest request, whoever is to blame if it did not.</summary>
    internal bool IsAnswering => presence.IsAnswering;

    private StationHealth Health => station.Health;

    private OutstandingReplies Outstanding => line.Connection.Outstanding;

    /// <summary>Sends a request once, unless it is withdrawn before its first byte leaves.</summary>
    public Reply Send(Exchange exchange, CancellationToken withdraw = default)
    {
        if (!CanSend)
        {
            return new Reply(ReplyStatus.NotSent);
        }

        var reply = Transact(exchange, withdraw);
        presence.Note(reply, isTentative: false);
        return reply;
    }

    /// <summary>
    /// Readies the line for a request that is sent only once and whose reply is all that will be known.
    /// </summary>
    /// <returns>False if it should be tried again later.</returns>
    public bool Prepare(Exchange exchange)
    {
        // The first read may be the last that its connection takes.
        for (var proofs = 0; proofs < 2 && CanSend && line.Options.Port.IsRemote
            && line.Connection.History.NeedsProof(Now); proofs++)
        {
            if (station.SyncReads.Likeliest is not { } proof)
            {
                line.Connection.ReplaceIfUsed();
            }
            else if (!Sync(proof))
            {
                return false;
            }
        }

        return CanSend && Synchronize(exchange.Shape, ifRefused: true, out _);
    }

    /// <summary>
    /// Sends a request to where there may be no module, so that silence says nothing of this one's health.
    /// </summary>
    public Reply Probe(Exchange exchange, LineSettings settings) => CanSend
        ? line.Connection.Exchange(exchange, station.Settings with { Line = settings })
        : new Reply(ReplyStatus.NotSent);

    /// <summary>Has everything read again as soon as the line allows.</summary>
    public void ReadAllAgain() => Array.ForEach(station.PollArray, poll => poll.BringForward(Now));

    /// <summary>Runs a poll now, if it can be.</summary>
    public ReadResult ReadBack(Poll poll) => CanSend ? Run(poll) : ReadResult.Failed;

    /// <summary>Gives the module up until it answers a probe.</summary>
    internal void GoOffline(string reason) => presence.GoOffline(reason);

    internal void Forget() => presence.Forget();

    /// <summary>Reckons with the replies that the module may owe from before the port was opened.</summary>
    internal void NoteOpening()
    {
        var since = line.Connection.UpSince;
        if (checkedOpening != since && line.Options.Port.MayHoldOldReplies && station.Polls is [var first, ..])
        {
            checkedOpening = since;
            var isAnonymous = Array.Exists(station.PollArray, poll => poll.Exchange.Shape.IsAnonymous);
            var expiry = since + station.Settings.LateWindow;
            Outstanding.AddUnknown(first.Exchange.Shape with { IsAnonymous = isAnonymous }, expiry);
        }
    }

    internal ReadResult Run(Poll poll)
    {
        // Silence shows that a request is ignored only if the module has just answered another.
        if (!poll.Exchange.WasAccepted && !presence.IsAnswering && station.SyncReads.AnsweredPoll is { } other)
        {
            var outcome = Run(other);
            poll.HeldUntil = other.HeldUntil;
            return outcome == ReadResult.Failed ? outcome : ReadResult.Postponed;
        }

        var (shape, misses, resumeAt) = (poll.Exchange.Shape, Health.Misses, Now + Pause);
        var probe = misses > 0 || Health.Presence != Presence.Online
            ? station.SyncReads.ProbeFor(shape, Health.Presence == Presence.Offline, Now)
            : null;
        if ((probe is not null && !Sync(probe, isProbe: true)) || !Synchronize(shape, poll.WasRefused, out resumeAt))
        {
            var hasMissed = Health.Misses > misses;
            poll.HeldUntil = hasMissed ? Now : resumeAt;
            return hasMissed ? ReadResult.Failed : ReadResult.Postponed;
        }

        var (wasAnswering, lastStarted) = (presence.IsAnswering, poll.LastStarted);
        poll.Start(Now);
        var reply = Transact(poll.Exchange);
        if (reply is { Status: ReplyStatus.NotSent, IsExcused: true })
        {
            // It keeps its place among the others.
            poll.LastStarted = lastStarted;
        }

        // After a pause of the whole process, the reply may come before anything else has had a turn.
        poll.Age(Now, UtcNow, station.Settings.Hold);
        poll.OnAttempt(UtcNow);
        var result = reply.IsAnswer ? TakeAnswer(poll, reply) : TakeSilence(poll, reply, wasAnswering);
        presence.Note(reply, isTentative: poll.IsTentative && wasAnswering, justRead: poll);
        if (reply is { IsAnswer: true, IsCertain: true })
        {
            station.OnHeard();
        }

        return result;
    }

    private ReadResult TakeAnswer(Poll poll, in Reply reply)
    {
        var isBusy = reply.Refusal?.Kind is RefusalKind.Busy or RefusalKind.Working;
        (poll.Misses, poll.TimesIgnored, poll.WasRefused) = (0, 0, reply.Refusal is not null);
        poll.BusyPause = isBusy ? Durations.Min(Durations.Max(poll.BusyPause * 2, Pause), LongestBusyPause) : default;
        if (isBusy || !reply.IsCertain)
        {
            poll.Repeat(Now + poll.BusyPause);
            return ReadResult.Postponed;
        }

        _ = reply.Refusal is null ? line.Connection.Counters.SuccessfulReads++ : line.Connection.Counters.FailedReads++;
        if (!poll.ApplyReply(reply, Now, UtcNow) || reply.Status != ReplyStatus.Accepted)
        {
            return ReadResult.Failed;
        }

        if (!poll.Exchange.Shape.IsAnonymous && Array.IndexOf(station.PollArray, poll) >= 0)
        {
            station.SyncReads.OnPollAnswered(poll);
        }

        poll.Cost = Durations.Smooth(poll.Cost, line.Connection.LastCost);
        return ReadResult.Read;
    }

    private ReadResult TakeSilence(Poll poll, in Reply reply, bool wasAnswering)
    {
        var isIgnored = (wasAnswering || (reply.Flaw ?? reply.Hint) is not null) && reply.Status != ReplyStatus.NotSent
            && line.Connection.IsUp
            && (++poll.TimesIgnored >= Poll.IgnoredBeforeRefused || poll.IsTentative);
        if (isIgnored && poll.ApplyReply(new(ReplyStatus.Refused, Refusal: Refusal.BySilence(reply)), Now, UtcNow))
        {
            poll.Misses = 0;
            return ReadResult.Failed;
        }

        if (presence.Excuses(reply) && !isIgnored)
        {
            poll.Repeat(Now);
            return line.Connection.IsUp ? ReadResult.Postponed : ReadResult.Failed;
        }

        if (++poll.Misses > station.Settings.Retries)
        {
            line.Connection.Counters.FailedReads++;
            poll.Lose(Now, UtcNow);
        }

        return ReadResult.Failed;
    }

    /// <summary>
    /// Whether the reply to a request of this shape can only be its own, if need be after a sync read or two.
    /// </summary>
    /// <param name="resumeAt">If not, when it is worth asking again.</param>
    private bool Synchronize(in ReplyShape shape, bool ifRefused, out TimeSpan resumeAt)
    {
        for (var sent = 0; ; sent++)
        {
            Outstanding.Expire(resumeAt = Now);
            if (Outstanding.AmbiguityOf(shape, ifRefused) is not { } ambiguity)
            {
                return true;
            }

            // Transaction ids are relied on alone only with a device that has never given better evidence.
            var isOptional = ambiguity.IsSlight && !station.SyncReads.HasKnownUnlike(shape);
            var read = ambiguity.IsOwn ? station.SyncReads.For(shape, ifRefused, Outstanding, isOptional, Now) : null;
            if (read is null)
            {
                resumeAt = Durations.Min(ambiguity.Until, Now + Pause);
                return isOptional;
            }

            if (sent == SyncReadsInAStep || !Sync(read) || read.Exchange.MayBeOwed)
            {
                resumeAt = sent == SyncReadsInAStep ? Now : Now + Pause;
                return false;
            }
        }
    }

    private bool Sync(SyncRead read, bool isProbe = false)
    {
        // A device may ignore a request that it has never been known to answer, and be well.
        var isTentative = !isProbe && !read.IsReliable && (Health.Presence == Presence.Online || Health.Misses == 0);
        var reply = Transact(read.Exchange);
        if (reply.IsAnswer)
        {
            read.OnAnswered(reply.Refusal is not null);
        }
        else if (reply.Status != ReplyStatus.NotSent)
        {
            SyncReads.OnUnanswered(read, presence.Excuses(reply), Now);
        }

        presence.Note(reply, isTentative && reply.Status != ReplyStatus.NotSent);
        return reply.IsAnswer;
    }

    private Reply Transact(Exchange exchange, CancellationToken withdraw = default)
    {
        // One miss is most likely a lost reply, for which nobody should wait longer than the timeout.
        // Of the probes of a module that gives no sign at all, only a few listen on for a late reply.
        var staysQuiet = (Health.Misses > 0 || Health.Presence != Presence.Online)
            && silentProbes % ProbesPerListening == 0;
        var reply = line.Connection.Exchange(exchange, station.Settings, staysQuiet, withdraw);
        var gaveNoSign = Health.Presence == Presence.Offline && reply.Status == ReplyStatus.Silent;
        silentProbes = gaveNoSign && line.Options.Port.NeedsSilence ? silentProbes + 1 : 0;
        Health.Count(reply);
        Unanswered += reply.IsAnswer || reply is { Status: ReplyStatus.NotSent, IsExcused: true } ? 0 : 1;
        return reply;
    }
}
