using OpcBridge.Bus.Health;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Safety;
using OpcBridge.Core.Timing;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Safety;

/// <summary>Drives outputs of one module to their safe values and keeps them there, until it is disposed.</summary>
public sealed class SafeValues : OwedWrite, ISafeHold
{
    private readonly HeldValues held = new();
    private readonly Output[] outputs;

    // A sample moves only its own output between these, so that thousands of outputs are not gone through for each.
    private readonly HashSet<Output> due;
    private readonly HashSet<Output> pending;
    private readonly HashSet<Output> acknowledged = [];
    private (Presence Presence, bool IsInService) reviewedFor;
    private TimeSpan restUntil;

    /// <summary>Nothing is held before <see cref="Start"/>.</summary>
    public SafeValues(ModuleDriver module, IEnumerable<PointWrite> values)
        : base(module)
    {
        // Relays open before anything else is done, and in the order that lets them share a command.
        var wanted = values.SelectMany(write => write.Point.Group.TargetsOf(write.Point, write.Value)!)
            .DistinctBy(target => target.Point)
            .OrderBy(target =>
                target is { Point.Group: BitBank, Value.IsOn: false } ? target.Point.Index : int.MaxValue);
        outputs = [.. wanted.Select(target => new Output(this, target))];
        due = [.. outputs];
        pending = [.. outputs];
    }

    public event Action<SafeWrite>? Written;

    public event Action? StateChanged;

    public SafeState State { get; private set; }

    public override TimeSpan DueAt => due.Count > 0 ? Durations.Max(NextTryAt, restUntil) : TimeSpan.MaxValue;

    public override int Rank => 0;

    private (Presence Presence, bool IsInService) StationState =>
        (Module.Station.Health.Presence, Module.Station.IsInService);

    /// <summary>The single outputs that a write sets, with their values; null if the value is out of range.</summary>
    public static IReadOnlyList<PointWrite>? Expand(PointWrite write) =>
        write.Point.Group.TargetsOf(
            write.Point, write.Value)?.Select(target => new PointWrite(target.Point, target.Value))
            .ToList();

    public void Start()
    {
        foreach (var output in outputs)
        {
            held.Add(output.Wanted);
            output.Point.Changed += output.OnSample;
            output.Point.Group.SetHeld(true);
        }

        Module.Guard.Hold(held);
        Module.Station.Health.Changed += ReviewIfStationChanged;
        Module.Station.Reviewing += ReviewIfStationChanged;
        Module.Station.Add(this);
    }

    /// <summary>What has not been sent yet never is.</summary>
    public void Dispose()
    {
        Retire();
        Module.Guard.Release(held);
        Module.Station.Health.Changed -= ReviewIfStationChanged;
        Module.Station.Reviewing -= ReviewIfStationChanged;
        foreach (var output in outputs)
        {
            output.Point.Changed -= output.OnSample;
            output.Point.Group.SetHeld(false);
        }
    }

    public override IEnumerable<TimeSpan> Run(StationLink link)
    {
        var sent = Array.FindAll(outputs, due.Contains);
        var before = Array.ConvertAll(sent, output => output.Point.Current);
        var targets = Array.ConvertAll(
            sent, output => new Target(output.Point, output.Wanted.Value) { Data = output.Wanted.Data });
        foreach (var pause in Try(link, targets))
        {
            yield return pause;
        }

        foreach (var (i, target) in targets.Index())
        {
            Conclude(sent[i], target, before[i]);
        }

        // Something else may keep setting them back.
        restUntil = link.CanSend && targets.All(IsDelivered) ? link.Now + RetryPause : default;
        ReviewAll();
    }

    private static void SetMember(HashSet<Output> set, Output output, bool isMember)
    {
        if (isMember)
        {
            set.Add(output);
        }
        else
        {
            set.Remove(output);
        }
    }

    private void Conclude(Output output, Target sent, Sample before)
    {
        var isNews = IsDelivered(sent) || sent.Outcome != output.Outcome;
        output.Outcome = sent.Outcome;
        SetMember(due, output, !IsDelivered(sent));
        var isDropped = !sent.WasSent && (IsRetired || Module.Station.HasLeft);
        if (isNews && !isDropped)
        {
            Written?.Invoke(new SafeWrite(output.Point.Path, before, sent.Value, sent.Outcome.ToStatus()));
        }
    }

    // Each output that fails sets another last error, which says nothing of the rest.
    private void ReviewIfStationChanged()
    {
        if (reviewedFor != StationState)
        {
            ReviewAll();
        }
    }

    private void ReviewAll()
    {
        reviewedFor = StationState;
        Array.ForEach(outputs, Review);
        UpdateState();
    }

    private void Review(Output output)
    {
        var isOffline = Module.Station.Health.Presence == Presence.Offline;
        var isShown = output.Outcome == WriteOutcome.Confirmed && output.Point.Current.Status.IsCurrent();
        if (isOffline || (isShown && !output.Point.Group.Shows(output.Wanted)))
        {
            due.Add(output);
        }

        var state = StateOf(output);
        SetMember(pending, output, state == SafeState.Pending);
        SetMember(acknowledged, output, state == SafeState.Acknowledged);
    }

    private SafeState StateOf(Output output)
    {
        if (due.Contains(output))
        {
            return SafeState.Pending;
        }

        // A module that is out of service has taken the value, but no poll shows that it keeps it.
        if (output.Outcome != WriteOutcome.Confirmed || !Module.Station.IsInService)
        {
            return SafeState.Acknowledged;
        }

        return output.Point.Current.Status.IsCurrent() ? SafeState.Confirmed : SafeState.Pending;
    }

    private void UpdateState()
    {
        var state = SafeState.Confirmed;
        if (pending.Count > 0)
        {
            state = SafeState.Pending;
        }
        else if (acknowledged.Count > 0)
        {
            state = SafeState.Acknowledged;
        }

        if (state != State)
        {
            State = state;
            StateChanged?.Invoke();
        }
    }

    private sealed class Output(SafeValues owner, Target wanted)
    {
        public Target Wanted => wanted;

        public Point Point => wanted.Point;

        /// <summary>That of the latest try; null before the first.</summary>
        public WriteOutcome? Outcome { get; set; }

        public void OnSample(Sample _)
        {
            owner.Review(this);
            owner.UpdateState();
        }
    }
}
