using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Moving;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Devices.Drivers;

/// <summary>A module as points to read and write. A driver says where they lie and which commands set them.</summary>
public abstract class ModuleDriver
{
    private readonly Lazy<Interlocks> interlocks;
    private ModuleSyncRead[] syncReads = [];

    private protected ModuleDriver(Station station, ModuleOptions options)
    {
        Station = station;
        Options = options;
        Tracker = new LocationTracker(this);
        Setup = new ModuleSetup(this);
        var createdAt = station.Time.Monotonic();
        interlocks = new(() => new Interlocks(this, createdAt));
    }

    public Station Station { get; }

    public ModuleOptions Options { get; }

    public abstract IReadOnlyList<PointGroup> Groups { get; }

    public IEnumerable<Point> Points => Groups.SelectMany(group => group.Points);

    /// <summary>The digital outputs, if it has any.</summary>
    public BitBank? DigitalOutputs => Groups.OfType<BitBank>().FirstOrDefault(bank => !bank.IsInput);

    public Interlocks Interlocks => interlocks.Value;

    /// <summary>Where the module answers, and where it will after its next power-up.</summary>
    public KnownLocations KnownLocations => Tracker.Known;

    /// <summary>
    /// Gives the module its factory settings and follows it there. Null for a model that cannot do that.
    /// </summary>
    public Func<CancellationToken, Task<WriteOutcome>>? FactoryResetAsync { get; private protected init; }

    /// <summary>
    /// Whether it passes its identity check, and does not refuse every read of its values. Any thread may ask.
    /// </summary>
    public bool FitsConfiguration => Setup.Problem is null && !RefusesEveryRead();

    /// <summary>
    /// Tells, on any thread, whether the disk still holds the end of a digital output's pulse that is over. A restart
    /// would switch that output off, so it must not be switched on.
    /// </summary>
    public Predicate<Point> IsEndedPulseOnDisk { get; set; } = _ => false;

    internal LocationTracker Tracker { get; }

    internal ModuleSetup Setup { get; }

    internal OutputGuard Guard { get; } = new();

    /// <summary>Where requests go now.</summary>
    internal byte Address => Tracker.Current.Address;

    /// <summary>The pause that the module needs between two commands.</summary>
    internal virtual TimeSpan CommandInterval => TimeSpan.Zero;

    internal TimeSpan NextCommandAt { get; set; }

    /// <summary>Counts the commands of all jobs, so that one can tell whether what it has read still holds.</summary>
    internal int CommandsSent { get; set; }

    /// <summary>
    /// Writes in order, and reads back. Calls are carried out in the order that they are made.
    /// </summary>
    /// <param name="withdraw">
    /// Withdraws the commands that have not been sent yet; the task still completes normally.
    /// </param>
    /// <returns>An outcome for each write. Once they are known, nothing more is sent for them.</returns>
    public async Task<WriteOutcome[]> WriteAsync(IReadOnlyList<PointWrite> writes, CancellationToken withdraw = default)
    {
        var parts = writes.Select(write => write.Point.IsWritable
            ? write.Point.Group.TargetsOf(write.Point, write.Value)
            : null).ToArray();
        List<Target[]> admitted = [.. parts.OfType<Target[]>().Where(Admit)];
        var jobs = JobsFor(admitted, withdraw);
        await Task.WhenAll(jobs.Select(job => RunAsync(job.Job, job.Targets))).ConfigureAwait(false);
        await LeaveAsync(admitted, withdraw).ConfigureAwait(false);
        return [.. parts.Select((part, i) => part switch
        {
            null => writes[i].Point.IsWritable ? WriteOutcome.OutOfRange : WriteOutcome.NotWritable,
            _ => Target.Summarize(part),
        })];
    }

    /// <summary>Inverts the digital output with this number exactly once, or says that it does not know.</summary>
    public async Task<WriteOutcome> ToggleAsync(int number, CancellationToken withdraw = default)
    {
        if (DigitalOutputs?.Channel(number) is not { } output)
        {
            return WriteOutcome.OutOfRange;
        }

        var target = new Target(output, default) { IsInversion = true };
        return await RunAloneAsync(new ToggleJob(this, target, withdraw), target, withdraw).ConfigureAwait(false);
    }

    /// <summary>Adds a tag that is not among its <see cref="Points"/>, from any thread.</summary>
    /// <param name="prepare">Gets its point before anything is read for it.</param>
    public virtual void AddTag(Tag tag, Action<Point> prepare) => throw new NotSupportedException("It has no tags.");

    /// <summary>Takes back a point of <see cref="AddTag"/> that nobody uses any longer, from any thread.</summary>
    public virtual void RemoveTag(Point point)
    {
    }

    /// <summary>Withdraws clients' waiting writes, and takes no more. From any thread.</summary>
    public void CloseToClients() => Guard.Close();

    /// <summary>Does the same, and ends each pulse at once.</summary>
    public void CloseAndEndPulses()
    {
        Guard.CloseAndEndPulses();
        Station.Wake();
    }

    /// <summary>Between two steps: withdraws and refuses clients' writes, or takes them again.</summary>
    public void SetInService(bool isInService)
    {
        Guard.SetInService(isInService);
        if (isInService)
        {
            ForgetValues();
        }
    }

    /// <summary>The points that a poll of this module reads.</summary>
    public static IEnumerable<Point> PointsOf(Poll poll) => ((ModulePoll)poll).Groups.SelectMany(group => group.Points);

    /// <summary>
    /// The one command that sets these targets and touches nothing else, or null if the module has none.
    /// There is always one for a single target.
    /// </summary>
    internal abstract Exchange? CommandFor(ReadOnlySpan<Target> targets);

    /// <summary>The module's own command for inverting an output, if it has one.</summary>
    internal virtual Exchange? ToggleCommandFor(Point output) => null;

    /// <summary>A harmless read whose reply shows that there is a module at an address.</summary>
    internal virtual Exchange Ping(byte address) => ((ModulePoll)Station.Polls[0]).ExchangeFor(address);

    /// <summary>
    /// Takes in what other threads have asked of its plan. On the line's thread, between two exchanges.
    /// </summary>
    internal virtual void CatchUp()
    {
    }

    /// <summary>What to check after a refusal, as a sentence.</summary>
    internal virtual string AdviceOn(Refusal refusal, bool isWrite) => "Check the model and the address.";

    /// <summary>Has every later request go to this address.</summary>
    internal void SendTo(byte address)
    {
        Array.ForEach(syncReads, read => read.SendTo(address));
        foreach (var poll in Station.Polls)
        {
            ((ModulePoll)poll).SendTo(address);
        }
    }

    private protected void SetSyncReads(ModuleSyncRead[] reads) => Station.SetSyncReads(syncReads = reads);

    private protected void SetPolls(IReadOnlyList<ModulePoll> polls)
    {
        foreach (var poll in polls)
        {
            foreach (var group in poll.Groups)
            {
                if (group.Poll is { } old && old != poll
                    && group.Points.Any(point => point.Current.Status.IsCurrent()))
                {
                    poll.InheritFrom(old);
                }

                group.Poll = poll;
            }
        }

        Station.SetPolls(polls);
    }

    private static async Task RunAsync(OutputJob job, Target[] targets)
    {
        if (await job.SubmitAsync().ConfigureAwait(false) is { } refusal)
        {
            Array.ForEach(targets, target => target.Outcome = refusal);
        }
    }

    /// <summary>Carries out a client's call that sets one target.</summary>
    internal async Task<WriteOutcome> RunAloneAsync(OutputJob job, Target target, CancellationToken withdraw)
    {
        Target[] write = [target];
        if (Admit(write))
        {
            await RunAsync(job, write).ConfigureAwait(false);
            await LeaveAsync([write], withdraw).ConfigureAwait(false);
        }

        return target.Outcome;
    }

    /// <summary>Cuts the writes, in their order, into runs that can be sent together.</summary>
    /// <param name="writes">The targets of each.</param>
    internal IEnumerable<(OutputJob Job, Target[] Targets)> JobsFor(
        IEnumerable<Target[]> writes, CancellationToken withdraw)
    {
        List<Target> run = [];
        foreach (var write in writes)
        {
            var own = write is [var only]
                ? (only.Point.Group as IWrittenAlone)?.OwnJobFor(only, withdraw)
                : new WriteJob(this, write, withdraw) { OpensFirst = true };
            if (own is null)
            {
                run.AddRange(write);
                continue;
            }

            if (run.Count > 0)
            {
                yield return Together();
            }

            yield return (own, write);
        }

        if (run.Count > 0)
        {
            yield return Together();
        }

        (OutputJob, Target[]) Together()
        {
            Target[] targets = [.. run];
            run.Clear();
            return (new WriteJob(this, targets, withdraw), targets);
        }
    }

    // Anything may have been done to the module meanwhile, and another may stand in its place.
    private void ForgetValues()
    {
        Station.Forget();
        var now = Station.Time.GetUtcNow().UtcDateTime;
        foreach (var group in Station.Polls.ToArray().SelectMany(poll => ((ModulePoll)poll).Groups))
        {
            group.MarkUnread();
            foreach (var point in group.Points)
            {
                point.Fail(Status.BadWaitingForInitialData, now);
            }
        }
    }

    private bool RefusesEveryRead()
    {
        var reads = Station.Polls.ToArray().OfType<ModulePoll>()
            .Where(poll => poll is not SetupPoll && poll.Groups.Count > 0 && poll.Interval != Poll.OnDemand)
            .ToList();
        return reads.Count > 0 && reads.TrueForAll(poll => poll.WasRefused);
    }

    private bool Admit(Target[] write)
    {
        if ((Guard.Refusal ?? RefusalOf(write) ?? Guard.Admit(write)) is not { } refusal)
        {
            return true;
        }

        Array.ForEach(write, target => target.Outcome = refusal);
        return false;
    }

    private WriteOutcome? RefusalOf(Target[] write)
    {
        // A module that refuses to show its relays is another model too.
        var refusesRelays =
            write.Any(target => target.Point is { Group: BitBank, Current.Status: Status.BadConfigurationError });
        if (Setup.Problem is not null || refusesRelays)
        {
            return WriteOutcome.AddressRefused;
        }

        if (write.Any(target => Interlocks.Clashes(target, write)))
        {
            return WriteOutcome.NotPossibleNow;
        }

        return write.Any(WouldBeUndoneByRestart) ? WriteOutcome.NotStored : null;
    }

    private bool WouldBeUndoneByRestart(Target target) =>
        target.Point.Group is BitBank && (target.Value.IsOn || target.IsInversion)
        && IsEndedPulseOnDisk(target.Point);

    // If a write were Good while the disk still held the pulse that it cancels, a restart would undo it.
    private async Task LeaveAsync(List<Target[]> writes, CancellationToken withdraw)
    {
        writes.ForEach(Guard.Leave);
        await Guard.Stored.WaitAsync(withdraw).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var target in writes.SelectMany(write => write))
        {
            if (target is { Outcome: WriteOutcome.Confirmed, Value.IsOn: true } && WouldBeUndoneByRestart(target))
            {
                target.Outcome = WriteOutcome.Unknown;
            }
        }
    }
}
