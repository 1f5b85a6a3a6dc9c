using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Devices.Points;

/// <summary>One value of a module. The line's thread sets it.</summary>
public sealed class Point
{
    internal Point(PointGroup group, string path, PointType type, string description)
    {
        Group = group;
        Path = path;
        Type = type;
        Description = description;
    }

    /// <summary>Raised on the line's thread for each change of value or status. A handler must not wait.</summary>
    public event Action<Sample>? Changed;

    /// <summary>Told after <see cref="Changed"/>. Every point has one, and a delegate would take 64 bytes.</summary>
    public IPointObserver? Observer { get; set; }

    /// <summary>The points that this one is read with.</summary>
    public PointGroup Group { get; }

    /// <summary>Where it stands under its module, such as <c>DI.DI1</c>.</summary>
    public string Path { get; }

    /// <summary>The last part of the path.</summary>
    public string Name => Path[(Path.LastIndexOf('.') + 1)..];

    /// <summary>Whether the point stands for one terminal of the module.</summary>
    public bool IsTerminal { get; internal init; }

    public bool IsDigitalInput => IsTerminal && Group.IsInput && Type == PointType.Boolean;

    public PointType Type { get; }

    public string Description { get; }

    public bool IsWritable { get; internal init; }

    /// <summary>Whether it configures the module, rather than belongs to the plant.</summary>
    public bool IsSetting { get; internal init; }

    /// <summary>It may change, which the next <see cref="Changed"/> then follows.</summary>
    public Scale? Scale { get; internal set; }

    /// <summary>The unit of a value that has no <see cref="Scale"/>.</summary>
    public string? Unit { get; internal init; }

    /// <summary>The definition, for a point that the user has defined.</summary>
    public Tag? Tag { get; internal init; }

    /// <summary>The names of the values 0, 1, 2 and so on.</summary>
    public IReadOnlyList<string>? States { get; internal init; }

    /// <summary>Sound only on the line's thread; other threads follow <see cref="Changed"/>.</summary>
    public Sample Current { get; private set; } = Sample.Initial;

    /// <summary>The place of a single channel within its group: its bit, or its slot.</summary>
    internal int Index { get; init; }

    /// <summary>Whether its bits are those that the digital outputs take at power-up.</summary>
    internal bool IsPowerOnPattern { get; init; }

    /// <summary>How far a readback may lie from the written value, since the module rounds.</summary>
    internal double Tolerance { get; init; }

    public override string ToString() => Path;

    internal bool Shows(TypedValue value) =>
        Current.Status == Status.Good && Math.Abs(Current.Value.Number - value.Number) <= Tolerance;

    internal void Set(TypedValue value, DateTime at) => Set(value, Status.Good, at);

    internal void Fail(Status status, DateTime at) => Set(default, status, at);

    internal void Lose(DateTime at)
    {
        if (Current.Status.IsGoodOrLastKnown())
        {
            Set(Current.Value, Status.UncertainNoCommunicationLastUsableValue, at);
        }
        else
        {
            Fail(Status.BadNoCommunication, at);
        }
    }

    internal void Set(TypedValue value, Status status, DateTime at)
    {
        var shown = status.IsBad() ? default : value.As(Type);
        if (shown != Current.Value || status != Current.Status)
        {
            Current = new Sample(shown, status, at);
            Changed?.Invoke(Current);
            Observer?.OnSample(Current);
        }
    }
}
