using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Drivers;

/// <summary>
/// A job that changes a module: the steps of command, settling and readback that all such jobs share.
/// </summary>
/// <param name="withdraw">
/// Once it is cancelled, no further command is sent. What has been sent is still read back.
/// </param>
internal abstract class OutputJob(ModuleDriver module, CancellationToken withdraw) : Job
{
    private static readonly TimeSpan ReadbackPause = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(50);

    /// <summary>How long a module may take over a command that it has accepted with exception 05.</summary>
    private static readonly TimeSpan LongestWork = TimeSpan.FromSeconds(5);

    /// <summary>
    /// How long a command waits for a new connection, before the read that it may rest on is made again.
    /// </summary>
    private static readonly TimeSpan LongestReconnect = TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// How long a step waits for a module that is busy, unless a late reply takes longer to be waited out.
    /// </summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly TaskCompletionSource done = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly HashSet<Target> sent = [];
    private readonly HashSet<Target> acknowledged = [];
    private int? commandsAtRead;
    private TimeSpan settledAt;
    private Reply reply;
    private bool isWorking;
    private bool mustRepeat;

    protected ModuleDriver Module => module;

    protected CancellationToken Withdraw => withdraw;

    /// <summary>
    /// Whether the module acknowledged the latest command. If not, the command's own readback has had the last word.
    /// </summary>
    protected bool Acknowledged { get; private set; }

    /// <summary>When the latest command was handed to the line.</summary>
    protected TimeSpan SentAt { get; private set; }

    /// <summary>Until when a command that no read has shown may yet act.</summary>
    protected TimeSpan MayActUntil => settledAt + module.Station.Settings.LateWindow;

    /// <summary>Queues the job and waits for its end.</summary>
    /// <returns>Null if it ran, or else why it was turned away.</returns>
    public async Task<WriteOutcome?> SubmitAsync()
    {
        var admission = module.Station.Submit(this);
        if (admission != Admission.Queued)
        {
            return admission == Admission.QueueFull ? WriteOutcome.QueueFull : WriteOutcome.NotSent;
        }

        await done.Task.ConfigureAwait(false);
        return null;
    }

    public sealed override IEnumerable<TimeSpan> Run(StationLink link)
    {
        try
        {
            module.CatchUp();
            if (link.Now < module.NextCommandAt)
            {
                yield return module.NextCommandAt;
            }

            foreach (var pause in withdraw.IsCancellationRequested ? [] : Steps(link))
            {
                yield return pause;
            }
        }
        finally
        {
            foreach (var target in sent)
            {
                module.Guard.OnFinished(target);
            }

            done.SetResult();
        }
    }

    protected abstract IEnumerable<TimeSpan> Steps(StationLink link);

    /// <summary>
    /// Runs the steps around one command again from their start for as long as the command is turned away without
    /// effect: by a busy module, or by a line that is not ready. A value that it rests on is thus read anew.
    /// </summary>
    protected IEnumerable<TimeSpan> UntilTaken(StationLink link, Func<IEnumerable<TimeSpan>> steps)
    {
        for (var giveUp = GiveUpTime(link); ;)
        {
            mustRepeat = false;
            commandsAtRead = null;
            var retryPause = RetryPause;
            if (module.Setup.IsConfirmed)
            {
                foreach (var pause in steps())
                {
                    yield return pause;
                }
            }
            else
            {
                // A safe value just after a reload waits for these reads, and must not wait for pauses as well.
                retryPause = module.Setup.ReadNext(link) ? TimeSpan.Zero : RetryPause;
                mustRepeat = module.Setup.Problem is null;
            }

            if (!mustRepeat || withdraw.IsCancellationRequested || !link.CanSend || link.Now > giveUp)
            {
                yield break;
            }

            yield return Durations.Max(link.Now + retryPause, module.NextCommandAt);
        }
    }

    /// <summary>Has <see cref="UntilTaken"/> start over, since nothing has been done yet.</summary>
    protected void StartOver() => mustRepeat = true;

    /// <summary>
    /// Sends a command, and leaves its targets unknown if it was acknowledged. If the reply is lost the readback
    /// decides, and only a command that is safe to repeat and is seen not to have acted is sent again.
    /// </summary>
    protected IEnumerable<TimeSpan> Command(StationLink link, Exchange command, Target[] targets)
    {
        for (var attempt = 0; attempt <= module.Station.Settings.Retries; attempt++)
        {
            while (link.Now < module.NextCommandAt && link.CanSend)
            {
                yield return module.NextCommandAt;
            }

            (reply, Acknowledged) = (new Reply(ReplyStatus.NotSent), false);
            foreach (var pause in SendIfInterlocksAllow(link, command, targets))
            {
                yield return pause;
            }

            if (reply.Status == ReplyStatus.NotSent)
            {
                // An earlier try has not acted so far, but that is no sign that the output is stuck.
                Conclude(targets.Where(target => target.Outcome == WriteOutcome.ReadbackDiffers), WriteOutcome.Unknown);
                yield break;
            }

            var refusal = reply is { Status: ReplyStatus.Refused, IsCertain: true } && !Acknowledged
                ? reply.Refusal
                : null;
            Conclude(targets, refusal is null ? WriteOutcome.Unknown : Refused(command, refusal));
            if (refusal is not null || Acknowledged)
            {
                yield break;
            }

            foreach (var pause in ReadBack(link, targets).Prepend(link.Now))
            {
                yield return pause;
            }

            if (!targets.Any(target => target.Outcome == WriteOutcome.ReadbackDiffers))
            {
                yield break;
            }

            if (command.Effect == Effect.Acts)
            {
                // It has not acted so far, but nothing shows that it never arrived.
                Conclude(targets, WriteOutcome.Unknown);
                yield break;
            }
        }
    }

    /// <summary>All the steps for a single target.</summary>
    protected IEnumerable<TimeSpan> CommandAlone(StationLink link, Exchange command, Target target)
    {
        foreach (var pause in Command(link, command, [target]))
        {
            yield return pause;
        }

        foreach (var pause in Acknowledged ? ReadBack(link, [target]) : [])
        {
            yield return pause;
        }

        ReportIfStuck([target]);
    }

    /// <summary>Sends a command, and gives the target the outcome that holds if nothing is read back.</summary>
    protected IEnumerable<TimeSpan> SendOnce(StationLink link, Exchange command, Target target)
    {
        if (!link.Prepare(command))
        {
            StartOver();
            yield break;
        }

        foreach (var pause in Send(link, command, [target]))
        {
            yield return pause;
        }

        target.Outcome = reply switch
        {
            { Status: ReplyStatus.NotSent } => target.Outcome,
            _ when Acknowledged => WriteOutcome.Unconfirmed,
            { Status: ReplyStatus.Refused, IsCertain: true, Refusal: { } refusal } => Refused(command, refusal),
            _ => WriteOutcome.Unknown,
        };
    }

    /// <summary>
    /// Reads a group until it is known for certain, and goes on at once with the steps that depend on it.
    /// </summary>
    protected IEnumerable<TimeSpan> ReadFresh(StationLink link, PointGroup group, IEnumerable<TimeSpan> then)
    {
        for (var failures = 0; group.Poll is { } poll && link.ReadBack(poll) is var result and not ReadResult.Read;)
        {
            if (result == ReadResult.Postponed)
            {
                StartOver();
                yield break;
            }

            // A refusal that has changed the plan is progress, not a failure.
            if (group.Poll == poll && ++failures > module.Station.Settings.Retries)
            {
                yield break;
            }

            yield return link.Now;
        }

        commandsAtRead ??= module.CommandsSent;
        foreach (var pause in then)
        {
            yield return pause;
        }
    }

    /// <summary>
    /// Reads the unknown targets until they show their values, the settling time is over, or the reads fail.
    /// </summary>
    protected IEnumerable<TimeSpan> ReadBack(StationLink link, Target[] targets)
    {
        var (failures, giveUp) = (0, Durations.Max(GiveUpTime(link), settledAt));
        List<Target> open = [.. targets.Where(target => target.Outcome == WriteOutcome.Unknown)];
        for (var next = 0; next < open.Count;)
        {
            var (group, isSettled) = (open[next].Point.Group, link.Now >= settledAt);
            var poll = group.Poll!;
            var read = open.FindAll(target => target.Point.Group.Poll == poll);
            var result = link.ReadBack(poll);
            failures += result == ReadResult.Failed && group.Poll == poll ? 1 : 0;
            foreach (var target in result == ReadResult.Read ? read : [])
            {
                _ = Judge(target, isSettled) && open.Remove(target);
            }

            if (open.Count == 0 || !link.CanSend || failures > module.Station.Settings.Retries
                || (result == ReadResult.Postponed && link.Now > giveUp))
            {
                yield break;
            }

            // One read to a step, and a pause only before the same one is made again.
            next = open.FindIndex(Math.Min(next, open.Count), target => !read.Contains(target));
            var pause = result == ReadResult.Postponed ? link.Now + RetryPause
                : next < 0 ? Durations.Min(link.Now + (isWorking ? RetryPause : ReadbackPause), settledAt)
                : link.Now;
            next = Math.Max(next, 0);
            yield return pause;
        }
    }

    /// <summary>Says so if an output does not follow its command, which is a fault that someone must look at.</summary>
    protected void ReportIfStuck(Target[] targets)
    {
        if (Array.Find(targets, target => target.Outcome == WriteOutcome.ReadbackDiffers) is { } stuck)
        {
            module.Station.Report(
                $"{stuck.Point} does not show what was written. Check the output, and that no other master writes it.");
        }
    }

    protected WriteOutcome Refused(Exchange command, Refusal refusal)
    {
        if (refusal.Kind == RefusalKind.Busy)
        {
            StartOver();
            return WriteOutcome.ModuleFault;
        }

        module.Station.Report($"It refuses to {command} ({refusal.Reason}). {module.AdviceOn(refusal, isWrite: true)}");
        return refusal.Kind switch
        {
            RefusalKind.Unsupported or RefusalKind.NoSuchFunction => WriteOutcome.AddressRefused,
            RefusalKind.BadValue => WriteOutcome.OutOfRange,
            _ => WriteOutcome.ModuleFault,
        };
    }

    private static void Conclude(IEnumerable<Target> targets, WriteOutcome outcome)
    {
        foreach (var target in targets)
        {
            target.Outcome = outcome;
        }
    }

    /// <returns>Whether a further read could change nothing.</returns>
    private bool Judge(Target target, bool isSettled)
    {
        // A module that has asked for time may yet act, and what has been withdrawn may have been written over.
        var isStuck = isSettled && !isWorking && !target.IsWithdrawn;
        target.Outcome = target.Point.Group.Shows(target) ? WriteOutcome.Confirmed
            : isStuck ? WriteOutcome.ReadbackDiffers
            : WriteOutcome.Unknown;
        if (target.Outcome == WriteOutcome.Confirmed && (target.Value.IsOn || acknowledged.Contains(target)))
        {
            module.Interlocks.NoteCarriedOut(target);
        }

        return isSettled || target.IsWithdrawn || target.Outcome == WriteOutcome.Confirmed;
    }

    private TimeSpan GiveUpTime(StationLink link) =>
        link.Now + Durations.Max(Patience, module.Station.Settings.LateWindow + module.Station.Settings.Timeout);

    private IEnumerable<TimeSpan> SendIfInterlocksAllow(StationLink link, Exchange command, Target[] targets)
    {
        var closings = Array.FindAll(targets, module.Interlocks.IsClosing);
        if (closings.Length > 0 && link.Now < module.Interlocks.SettledAt)
        {
            StartOver();
            return [];
        }

        return closings.Length == 0 ? Send(link, command, targets)
            : commandsAtRead == module.CommandsSent ? Close()
            : ReadFresh(link, closings[0].Point.Group, Close());

        IEnumerable<TimeSpan> Close()
        {
            var isBlocked = closings.Any(target => module.Interlocks.BlockerOf(target.Point, link.Now) is not null);
            Conclude(targets.Where(target => isBlocked && !target.WasSent), WriteOutcome.NotPossibleNow);
            foreach (var pause in isBlocked ? [] : Send(link, command, targets))
            {
                yield return pause;
            }
        }
    }

    private IEnumerable<TimeSpan> Send(StationLink link, Exchange command, Target[] targets)
    {
        // The command may rest on settings that were not known, so it is made again once they are.
        if (!module.Setup.IsConfirmed)
        {
            (reply, Acknowledged, mustRepeat) = (new Reply(ReplyStatus.NotSent), false, true);
            yield break;
        }

        var staleAt = link.Now + LongestReconnect;
        while ((reply = TrySend(link, command, targets)) is { Status: ReplyStatus.NotSent, IsExcused: true }
            && !withdraw.IsCancellationRequested && !IsOvertaken(targets))
        {
            yield return link.Now + ReadbackPause;
            if (link.Now > staleAt)
            {
                break;
            }
        }

        var asksForTime = reply.Refusal?.Kind == RefusalKind.Working;
        Acknowledged = asksForTime || reply is { Status: ReplyStatus.Accepted, IsCertain: true };
        if (reply.Status == ReplyStatus.NotSent)
        {
            mustRepeat = reply.IsExcused && !targets.All(target => target.IsWithdrawn);
            yield break;
        }

        (isWorking, commandsAtRead) = (isWorking || asksForTime, null);
        (module.NextCommandAt, module.CommandsSent) = (link.Now + module.CommandInterval, module.CommandsSent + 1);
        var settling = Durations.Max(module.Options.SettleTime, asksForTime ? LongestWork : default);
        settledAt = Durations.Max(settledAt, link.Now + settling);
        foreach (var target in targets)
        {
            sent.Add(target);
            _ = Acknowledged && acknowledged.Add(target);
            module.Interlocks.NoteSent(target, MayActUntil);
            module.Guard.OnSent(target);
        }
    }

    private Reply TrySend(StationLink link, Exchange command, Target[] targets)
    {
        SentAt = link.Now;
        return IsOvertaken(targets)
            ? new Reply(ReplyStatus.NotSent) { IsExcused = true }
            : link.Send(command, withdraw);
    }

    /// <summary>
    /// Whether an urgent job has withdrawn a target, or sent a command since the read that this rests on.
    /// </summary>
    private bool IsOvertaken(Target[] targets) =>
        (commandsAtRead ?? module.CommandsSent) != module.CommandsSent || targets.Any(target => target.IsWithdrawn);
}
