using OpcBridge.Core.Access;
using OpcBridge.Core.Values;

namespace OpcBridge.Plant.Points;

/// <summary>All that a face needs to know of a point, apart from its samples.</summary>
public sealed record PointDescription(PointType Type, string? Summary)
{
    /// <summary>Null for a scalar.</summary>
    public int? ArrayLength { get; init; }

    /// <summary>What the user calls the point.</summary>
    public string? Label { get; init; }

    public Scale? Scale { get; init; }

    public string? Unit { get; init; }

    /// <summary>The names of the values 0, 1, 2 and so on.</summary>
    public IReadOnlyList<string>? States { get; init; }

    /// <summary>The names of the only values that can be written, which need not follow one another.</summary>
    public IReadOnlyDictionary<long, string>? NamedValues { get; init; }

    public bool IsReadable { get; init; } = true;

    /// <summary>The least role that may write the point; null if nobody may.</summary>
    public Role? WriteRole { get; init; }

    public bool IsWritable => WriteRole is not null;

    /// <summary>Whether the point must be told when a client starts and stops watching it.</summary>
    public bool IsPolledOnlyIfWatched { get; init; }

    public Recording Recording { get; init; } = Recording.None;

    /// <summary>Whether it moves no output and is written all the time, so that only refusals are audited.</summary>
    internal bool IsRoutine { get; init; }
}
