using OpcBridge.Configuration;
using OpcBridge.Core.Safety;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Timing;

namespace OpcBridge.Plant.Safety;

/// <summary>Holds outputs at their safe values from a missed heartbeat until the next. It outlives reloads.</summary>
/// <remarks>A line's thread may take its lock, so nothing here takes that of a line.</remarks>
public sealed class Watchdog
{
    private readonly Lock gate = new();
    private readonly TimeProvider time;
    private readonly SafetyJournal journal;
    private readonly Dictionary<IOutputSource, GuardedSource> guarded = [];
    private readonly Dictionary<IOutputSource, ISafeHold> holds = [];
    private ITimer? timer;
    private TimeSpan deadline = TimeSpan.MaxValue;
    private bool wasFed;
    private bool isStopped;

    internal Watchdog(WatchdogConfig config, TimeProvider time, SafetyJournal journal)
    {
        this.time = time;
        this.journal = journal;
        Config = config;
    }

    /// <summary>Raised under its lock whenever its state may have changed.</summary>
    internal event Action? Changed;

    public WatchdogConfig Config { get; private set; }

    public string Name => Config.Name;

    public string Path => $"_Watchdogs.{Name}";

    public uint Heartbeat { get; private set; }

    public bool IsTripped { get; private set; }

    /// <summary>Pending while it is not tripped.</summary>
    public SafeState State { get; private set; }

    public uint Trips { get; private set; }

    /// <summary>Counts the safe values that have been delivered.</summary>
    public uint SafeWrites { get; private set; }

    /// <summary>The sources that have yet to take their safe values.</summary>
    internal IReadOnlyList<IOutputSource> Unsafe
    {
        get
        {
            lock (gate)
            {
                return [.. holds.Where(hold => hold.Value.State == SafeState.Pending).Select(hold => hold.Key)];
            }
        }
    }

    /// <summary>Only a value unlike the last feeds it.</summary>
    /// <returns>False if it has been stopped.</returns>
    internal bool Feed(uint heartbeat)
    {
        lock (gate)
        {
            if (!isStopped && heartbeat != Heartbeat)
            {
                Heartbeat = heartbeat;
                wasFed = true;
                Arm(Config.Timeout);
                Clear();
                Changed?.Invoke();
            }

            return !isStopped;
        }
    }

    /// <summary>Takes a new configuration, whose timeout counts from the next heartbeat.</summary>
    /// <param name="next">Its outputs. A source that is leaving stays guarded too, until it is released.</param>
    internal void Bind(WatchdogConfig config, IReadOnlyList<GuardedSource> next)
    {
        lock (gate)
        {
            Config = config;
            foreach (var outputs in next)
            {
                Guard(outputs);
            }

            var dropped = guarded.Keys.Except(next.Select(outputs => outputs.Source));
            foreach (var source in dropped.Where(source => !source.IsLeaving).ToList())
            {
                Unguard(source);
            }

            UpdateState();
        }
    }

    /// <summary>Lets go of a source that has left.</summary>
    internal void Release(IOutputSource source)
    {
        lock (gate)
        {
            if (guarded.ContainsKey(source))
            {
                Unguard(source);
                UpdateState();
            }
        }
    }

    /// <summary>Starts the grace time, unless it runs already.</summary>
    internal void Start()
    {
        lock (gate)
        {
            if (timer is null)
            {
                Arm(Config.Grace);
            }
        }
    }

    /// <summary>From now on it neither trips nor clears by itself.</summary>
    internal void Stop(bool trips)
    {
        lock (gate)
        {
            isStopped = true;
            timer?.Dispose();
            if (trips && !IsTripped)
            {
                Trip("has tripped, because the bridge is stopping.");
            }
        }
    }

    /// <summary>It has left the file, and holds nothing any longer.</summary>
    internal void Retire()
    {
        lock (gate)
        {
            Stop(trips: false);
            guarded.Keys.ToList().ForEach(Unguard);
        }
    }

    private void Guard(GuardedSource outputs)
    {
        if (!guarded.TryGetValue(outputs.Source, out var before))
        {
            // The timer needs a thread of the pool, which clients may keep busy.
            outputs.Source.Ticked += Check;
        }
        else if (before.Values.SequenceEqual(outputs.Values))
        {
            return;
        }

        guarded[outputs.Source] = outputs;
        if (IsTripped)
        {
            // The new hold comes before the old one goes, so that no write slips through in between.
            holds.Remove(outputs.Source, out var old);
            Hold(outputs);
            old?.Dispose();
        }
    }

    private void Unguard(IOutputSource source)
    {
        source.Ticked -= Check;
        guarded.Remove(source);
        holds.Remove(source, out var hold);
        hold?.Dispose();
    }

    private void Hold(GuardedSource outputs)
    {
        var hold = outputs.CreateHold();
        holds[outputs.Source] = hold;
        hold.Written += write => OnWritten(outputs.Source, write);
        hold.StateChanged += UpdateState;
        hold.Start();
    }

    private void Arm(TimeSpan wait)
    {
        deadline = time.Monotonic() + wait;
        if (timer is null)
        {
            timer = time.CreateTimer(_ => OnTimer(), null, wait, Timeout.InfiniteTimeSpan);
        }
        else
        {
            timer.Change(wait, Timeout.InfiniteTimeSpan);
        }
    }

    private void OnTimer()
    {
        lock (gate)
        {
            Check();

            // The system's timers are coarser than its clock, and may be early.
            if (!IsTripped && !isStopped)
            {
                var rest = Durations.Max(deadline - time.Monotonic(), TimeSpan.FromMilliseconds(1));
                timer!.Change(rest, Timeout.InfiniteTimeSpan);
            }
        }
    }

    private void Check()
    {
        lock (gate)
        {
            if (!isStopped && !IsTripped && time.Monotonic() >= deadline)
            {
                Trip(wasFed ? "has tripped: its heartbeat has stopped." : "has tripped: no first heartbeat came.");
            }
        }
    }

    private void Trip(string why)
    {
        IsTripped = true;
        Trips++;
        foreach (var outputs in guarded.Values)
        {
            Hold(outputs);
        }

        UpdateState();
        RecordTripped(why);
    }

    private void Clear()
    {
        if (!IsTripped)
        {
            return;
        }

        IsTripped = false;
        foreach (var hold in holds.Values)
        {
            hold.Dispose();
        }

        holds.Clear();
        UpdateState();
        RecordTripped("has its heartbeat again. Its outputs stay as they are until they are written.");
    }

    private void RecordTripped(string why) => journal.Record(
        SafetyJournal.WatchdogUser,
        $"{Path}.Tripped",
        IsTripped ? ("false", "true") : ("true", "false"),
        Status.Good,
        $"The watchdog {Name} {why}",
        isProblem: IsTripped);

    private void UpdateState()
    {
        lock (gate)
        {
            State = holds.Count == 0 ? SafeState.Pending : holds.Values.Min(hold => hold.State);
            Changed?.Invoke();
        }
    }

    private void OnWritten(IOutputSource source, SafeWrite write)
    {
        var path = $"{source.Path}.{write.Output}";
        var before = write.Before.Status.IsBad() ? write.Before.Status.Name() : $"{write.Before.Value}";
        var isDelivered = write.Result.IsGood();
        var text = isDelivered
            ? $"has set {path} to its safe value, {write.Value}."
            : $"could not set {path} to {write.Value} ({write.Result.Name()}), and goes on trying.";
        lock (gate)
        {
            if (isDelivered)
            {
                SafeWrites++;
            }

            journal.Record(
                SafetyJournal.WatchdogUser,
                path,
                (before, $"{write.Value}"),
                write.Result,
                $"The watchdog {Name} {text}",
                isProblem: !isDelivered);
        }
    }
}
