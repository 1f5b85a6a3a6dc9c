using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Safety;

/// <summary>Switches an output off when its pulse is over, unless a later write to it is confirmed first.</summary>
internal sealed class PulseEnd : OwedWrite
{
    private readonly Target off;
    private readonly IPulseRecord record;
    private readonly Target? start;
    private readonly HashSet<Target> laterWrites = [];
    private WriteOutcome? lastFailure;
    private TimeSpan repeatAt;

    /// <param name="start">Null if the pulse was started by an earlier driver.</param>
    public PulseEnd(ModuleDriver module, Point output, IPulseRecord record, Target? start)
        : base(module)
    {
        (off, this.record, this.start) = (new Target(output, false), record, start);
        module.Guard.Sent += OnSent;
        module.Guard.Finished += OnFinished;
        module.Station.Add(this);
    }

    /// <summary>A start that is still being read back gets until then to show.</summary>
    public TimeSpan NotBefore { get; set; }

    public override TimeSpan DueAt =>
        record.EndsAt == TimeSpan.MaxValue || IsOverruled ? TimeSpan.MaxValue
        : Module.Guard.IsEndingPulses ? NextRunAt
        : Durations.Max(Durations.Max(record.EndsAt, NotBefore), NextRunAt);

    public override int Rank => 1;

    private TimeSpan NextRunAt => Durations.Max(NextTryAt, repeatAt);

    private bool IsOverruled => IsBeingSwitchedOn() || Module.Guard.IsForbidden(off);

    public override IEnumerable<TimeSpan> Run(StationLink link)
    {
        start?.IsWithdrawn = true;
        var target = new Target(off.Point, off.Value);
        foreach (var pause in Try(link, [target]))
        {
            yield return pause;
        }

        if (target.Outcome == WriteOutcome.Confirmed && link.Now < record.MayStartUntil)
        {
            repeatAt = link.Now + (RetryPause / 4);
        }
        else if (target.Outcome == WriteOutcome.Confirmed)
        {
            Close(PulseResult.Ended);
        }
        else if (!IsBrokenOff(target) && target.Outcome != lastFailure)
        {
            lastFailure = target.Outcome;
            record.NoteFailure(target.Outcome);
        }
    }

    public void Close(PulseResult result)
    {
        if (!IsRetired)
        {
            Retire();
            Module.Guard.Sent -= OnSent;
            Module.Guard.Finished -= OnFinished;
            Module.Guard.Stored = record.CloseAsync(result);
        }
    }

    // A try that a reload cuts short is no failure: the next driver makes it again.
    private bool IsBrokenOff(Target target) => target.IsWithdrawn || Module.Station.HasLeft;

    private bool IsBeingSwitchedOn()
    {
        foreach (var write in laterWrites)
        {
            if (write.Value.IsOn)
            {
                return true;
            }
        }

        return false;
    }

    private void OnSent(Target target)
    {
        // An off that goes out before the start has been seen, such as an earlier pulse's end, may act before it.
        var isLater = target.Point == off.Point && target != start && !IsOwn(target)
            && (target.Value.IsOn || start is null or { Outcome: WriteOutcome.Confirmed });
        if (isLater && laterWrites.Add(target) && target.Value.IsOn)
        {
            Withdraw();
        }
    }

    private void OnFinished(Target target)
    {
        if (laterWrites.Remove(target) && target.Outcome == WriteOutcome.Confirmed)
        {
            start?.IsWithdrawn = true;
            Close(PulseResult.Superseded);
        }
    }
}
