using System.Globalization;
using OpcBridge.Core.Access;
using OpcBridge.Core.Values;
using OpcBridge.Ua.Server.Memory;

namespace OpcBridge.Ua.Server.Nodes;

/// <summary>A variable (Part 3, 5.6.2). Its status is Bad_WaitingForInitialData until a value is published.</summary>
public sealed class VariableNode : Node
{
    internal const int Scalar = -1;
    internal const int OneDimension = 1;
    private const byte CurrentRead = 0x01;
    private const byte CurrentWrite = 0x02;
    private const byte HistoryRead = 0x04;
    private const uint WriteFullArrayOnly = 1 << 10;

    private readonly NodeId dataType;
    private readonly int valueRank;
    private DataValue current = DataValue.FromStatus(StatusCodes.BadWaitingForInitialData);
    private HashSet<IValueWatcher>? watchers;

    internal VariableNode(NodeIdentity identity, NodeId dataType, int valueRank)
        : base(identity) => (this.dataType, this.valueRank) = (dataType, valueRank);

    /// <summary>What a client that asks for the cached value gets, but for the server's timestamp.</summary>
    public DataValue Current => ReadValue(now: default);

    public EngineeringUnit? Unit => Analog?.Range.Unit ?? DeclaredUnit;

    /// <inheritdoc cref="VariableDefinition.Owner"/>
    public object? Owner { get; internal init; }

    internal override NodeClass NodeClass => NodeClass.Variable;

    internal NodeId DataType => dataType;

    internal bool IsNumeric => dataType.Number is >= (uint)BuiltInType.SByte and <= (uint)BuiltInType.Double;

    internal AnalogProperties? Analog { get; set; }

    internal EngineeringUnit? DeclaredUnit { get; init; }

    internal Variant States { get; init; }

    /// <summary>For a multi-state value: its names, and the property that shows the present one.</summary>
    internal (IReadOnlyDictionary<long, string> Names, VariableNode Property)? ValueAsText { get; set; }

    internal Semantics Semantics => new(Analog?.Range, Unit, States);

    internal int? ArrayLength { get; init; }

    internal bool IsReadable { get; init; } = true;

    internal bool IsProperty => TypeDefinition?.Id == NodeIds.PropertyType;

    internal bool IsWritable => Target is not null && !IsReadOnly;

    internal Action<bool>? Watched { get; init; }

    internal IValueSource? Source { get; init; }

    internal IHistorySource? History { get; set; }

    internal IWriteTarget? Target { get; init; }

    internal bool IsReadOnly { get; set; }

    internal Role WriteRole { get; set; }

    /// <summary>Gives the value on demand, for a variable that is not published.</summary>
    internal Func<Variant>? Compute { get; private set; }

    internal TimeSpan MinimumSamplingInterval { get; private set; }

    /// <summary>
    /// Sets the value and queues it to every monitored item. It waits for no client and, for scalars, allocates
    /// nothing.
    /// </summary>
    /// <param name="value">
    /// Of the declared type and length. It is ignored with a Bad status, which always goes with null.
    /// </param>
    /// <param name="sourceTime">When the value or status changed, in UTC.</param>
    public void Publish(Variant value, StatusCode status, DateTime sourceTime)
    {
        if (!status.IsBad && !Accepts(value))
        {
            throw new ArgumentException(
                $"{Id} cannot hold this {(value.IsArray ? "array" : "scalar")} of type {value.Type}.", nameof(value));
        }

        Store(new DataValue(status.IsBad ? default : value, status, sourceTime, ServerTimestamp: sourceTime));
        if (ValueAsText is var (names, property))
        {
            var text = status.IsBad ? default : (Variant)new LocalizedText(NameOf(value, names));
            property.Store(new DataValue(text, status, sourceTime, ServerTimestamp: sourceTime));
        }
    }

    /// <summary>
    /// Changes an analog item's EURange and EngineeringUnits. Each monitored item then repeats the current value, once,
    /// with SemanticsChanged set (Part 8, 5.2). If that value would be wrong in the new range, publish a Bad status
    /// first.
    /// </summary>
    /// <param name="range">
    /// It has a unit if and only if the declared range had one, since properties neither come nor go.
    /// </param>
    /// <param name="sourceTime">When the range changed, in UTC.</param>
    public void SetRange(AnalogRange range, DateTime sourceTime)
    {
        lock (Gate)
        {
            if (!CanTake(range))
            {
                throw new ArgumentException($"{Id} was not declared with a range of this form.", nameof(range));
            }

            if (range != Analog!.Range)
            {
                Analog = Analog with { Range = range };
                Analog.Show(sourceTime);
                Notify(CurrentAsOf(sourceTime) with { Status = current.Status.WithSemanticsChanged() });
            }
        }
    }

    /// <summary>Whether it was declared with a range of this form.</summary>
    public bool CanTake(AnalogRange range) => Analog is not null && (Analog.Units is null) == (range.Unit is null);

    internal bool Accepts(Variant value) =>
        dataType == new NodeId((uint)value.Type)
            && (ArrayLength is { } length ? value.IsArrayOf(value.Type, length) : !value.IsArray);

    /// <summary>Sets a value that belongs to the model rather than to the plant, and may be of any type.</summary>
    internal void SetConstant(Variant value, DateTime since) =>
        Store(new DataValue(value, StatusCodes.Good, since, since));

    /// <summary>Gives those who watch a computed variable its value, and says whether that has changed.</summary>
    internal bool StoreIfChanged(in DataValue value)
    {
        lock (Gate)
        {
            var hasChanged = value.Value != current.Value || value.Status != current.Status;
            if (hasChanged)
            {
                Store(value);
            }

            return hasChanged;
        }
    }

    internal void SetComputed(Func<Variant> compute, TimeSpan minimumSamplingInterval) =>
        (Compute, MinimumSamplingInterval) = (compute, minimumSamplingInterval);

    internal DataValue ReadValue(DateTime now)
    {
        if (!IsReadable)
        {
            return new DataValue(default, StatusCodes.BadNotReadable, ServerTimestamp: now);
        }

        if (Compute is not null)
        {
            return new DataValue(Compute(), StatusCodes.Good, now, now);
        }

        // Asked before the value is taken, so that an old value can never get the time of a newer check.
        var checkedAt = LastChecked(now);
        lock (Gate)
        {
            return CurrentAsOf(checkedAt);
        }
    }

    /// <summary>Tells the watcher the current value and then every change, with none lost between.</summary>
    internal void Watch(IValueWatcher watcher, DateTime now)
    {
        var checkedAt = LastChecked(now);
        lock (Gate)
        {
            (watchers ??= []).Add(watcher);
            watcher.OnValue(CurrentAsOf(checkedAt));
        }
    }

    internal void Unwatch(IValueWatcher watcher)
    {
        lock (Gate)
        {
            watchers?.Remove(watcher);
            watchers?.TrimIfSparse();
        }
    }

    internal override Variant ReadAttribute(AttributeId attribute, Role role) => attribute switch
    {
        AttributeId.DataType => dataType,
        AttributeId.ValueRank => valueRank,
        AttributeId.ArrayDimensions when valueRank == OneDimension =>
            Variant.FromArray(BuiltInType.UInt32, (uint)(ArrayLength ?? 0)),
        AttributeId.AccessLevel => AccessLevel(mayWrite: true),
        AttributeId.UserAccessLevel => AccessLevel(mayWrite: role >= WriteRole),
        AttributeId.ExtendedAccessLevel => AccessLevel(mayWrite: true) | (ArrayLength is null ? 0 : WriteFullArrayOnly),
        AttributeId.MinimumSamplingInterval => MinimumSamplingInterval.TotalMilliseconds,
        AttributeId.Historizing => History is not null,
        _ => base.ReadAttribute(attribute, role),
    };

    // A value that is no state has its number for a name.
    private static string NameOf(Variant value, IReadOnlyDictionary<long, string> names) =>
        $"{value}" is var number && long.TryParse(number, CultureInfo.InvariantCulture, out var state)
            ? names.GetValueOrDefault(state, number)
            : number;

    private void Store(in DataValue value)
    {
        lock (Gate)
        {
            current = value;
            Notify(value);
        }
    }

    private void Notify(in DataValue value)
    {
        if (watchers is null)
        {
            return;
        }

        foreach (var watcher in watchers)
        {
            watcher.OnValue(value);
        }
    }

    private byte AccessLevel(bool mayWrite) =>
        (byte)((IsReadable ? CurrentRead : 0) | (mayWrite && IsWritable ? CurrentWrite : 0)
            | (History is null ? 0 : HistoryRead));

    private DateTime LastChecked(DateTime now) => Source?.LastChecked is { Ticks: > 0 } lastChecked ? lastChecked : now;

    private DataValue CurrentAsOf(DateTime checkedAt) =>
        checkedAt > current.ServerTimestamp ? current with { ServerTimestamp = checkedAt } : current;
}
