using OpcBridge.Core.Access;
using OpcBridge.Core.Values;

namespace OpcBridge.Ua.Server.Nodes;

/// <summary>A variable whose value the application publishes.</summary>
public sealed record VariableDefinition(NodeName Name, BuiltInType DataType)
{
    /// <summary>
    /// Makes the value a one-dimensional array of exactly this length, which is written only as a whole.
    /// </summary>
    public int? ArrayLength { get; init; }

    /// <summary>
    /// The unit of a variable that has no range (Part 8, 5.3.2.4). With a range, it counts if the range names none.
    /// </summary>
    public EngineeringUnit? Unit { get; init; }

    /// <summary>If not, Read and monitored items give Bad_NotReadable.</summary>
    public bool IsReadable { get; init; } = true;

    /// <summary>
    /// Is told true when the value gets its first monitored item that samples, and false when it loses its last, which
    /// it also does by being replaced. It is called from any thread, in order, and must not block.
    /// </summary>
    public Action<bool>? Watched { get; init; }

    /// <summary>Makes the variable an analog item (Part 8, 5.3.2).</summary>
    public AnalogRange? Range { get; init; }

    /// <summary>
    /// The names of the values 0, 1, 2 and so on, which make the variable a multi-state item (Part 8, 5.3.3.3).
    /// </summary>
    public IReadOnlyList<string>? States { get; init; }

    /// <summary>The names of any integers, which make the variable a multi-state value (Part 8, 5.3.3.4).</summary>
    public IReadOnlyDictionary<long, string>? NamedValues { get; init; }

    /// <summary>
    /// What a Read asks when the value is older than its maxAge. Without one the value is always current.
    /// </summary>
    public IValueSource? Source { get; init; }

    /// <summary>What HistoryRead asks. With one, the variable tells clients that it is historizing.</summary>
    public IHistorySource? History { get; init; }

    /// <summary>What carries out writes. Without one the variable is read-only.</summary>
    public IWriteTarget? Target { get; init; }

    /// <summary>Whether clients are told that it cannot be written, though it has a target.</summary>
    public bool IsReadOnly { get; init; }

    /// <summary>What the variable stands for, by which its target knows it.</summary>
    public object? Owner { get; init; }

    /// <summary>The least role that may write.</summary>
    public Role WriteRole { get; init; } = Role.Operator;
}
