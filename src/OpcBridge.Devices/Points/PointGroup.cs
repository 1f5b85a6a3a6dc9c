using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;
using OpcBridge.Core.Values;

namespace OpcBridge.Devices.Points;

/// <summary>Points that always come from the same reply, and so share their age.</summary>
public abstract class PointGroup(Station station) : IValueSource
{
    private const long Never = long.MinValue;

    private long lastRead = Never;
    private long lastChecked;

    public Station Station => station;

    public abstract IReadOnlyList<Point> Points { get; }

    /// <summary>When the module was last asked for these points, with or without success (UTC).</summary>
    public DateTime LastChecked => new(Volatile.Read(ref lastChecked), DateTimeKind.Utc);

    /// <summary>When the module last gave these points (UTC). Sound only on the line's thread.</summary>
    public DateTime LastConfirmed { get; private set; }

    /// <summary>Whether the present plan reads something that its values rest on by another request.</summary>
    public virtual bool IsReadInParts => false;

    /// <summary>Whether the points follow the outside world, rather than what the bridge writes.</summary>
    internal abstract bool IsInput { get; }

    /// <summary>The poll that reads the group under the present plan.</summary>
    internal Poll? Poll { get; set; }

    /// <summary>Whether the group is polled at its rate, rather than only when a client asks.</summary>
    internal virtual bool IsPolled => true;

    /// <summary>Numbers for the parts of the module that it writes. Groups that share none cannot contradict.</summary>
    internal virtual IEnumerable<int> Blocks => [0];

    /// <summary>Says, from any thread, whether a client is watching the group's points.</summary>
    public virtual void SetWatched(bool isWatched)
    {
    }

    public bool IsFresh(TimeSpan maxAge) =>
        Volatile.Read(ref lastRead) is var read and not Never && station.Time.Monotonic().Ticks - read < maxAge.Ticks;

    /// <summary>
    /// Asks for a poll out of turn, which all who wait share. It waits 500 ms at most, and not for an offline module.
    /// </summary>
    public virtual Task RefreshAsync() => Poll is { } poll ? station.RefreshAsync(poll) : Task.CompletedTask;

    /// <summary>
    /// The single channels that a write to one of these points sets, or null if the value is out of range.
    /// </summary>
    internal abstract Target[]? TargetsOf(Point point, TypedValue value);

    /// <summary>Says, from any thread, that a watchdog or another point starts or stops needing the points.</summary>
    internal virtual void SetHeld(bool isHeld)
    {
    }

    /// <summary>Whether the latest read shows that a target has been set.</summary>
    internal virtual bool Shows(Target target) => target.Point.Shows(target.Value);

    /// <summary>Whether one of this group's targets would undo another of the module.</summary>
    internal virtual bool Contradicts(Target own, Target other) =>
        own.Point == other.Point && (own.IsInversion || own.Value != other.Value);

    internal void MarkUnread() => Volatile.Write(ref lastRead, Never);

    internal void MarkRead(TimeSpan now, DateTime at)
    {
        LastConfirmed = at;
        Volatile.Write(ref lastRead, now.Ticks);
    }

    internal void MarkChecked(DateTime at) => Volatile.Write(ref lastChecked, at.Ticks);
}
