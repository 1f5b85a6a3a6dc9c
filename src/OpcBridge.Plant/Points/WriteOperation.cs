using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.Plant.Points;

public readonly record struct WriteOperation(PlantPoint Point, TypedValue Value)
{
    /// <summary>Set if its face has found that it must not be carried out. The gate still audits it.</summary>
    internal (Status Status, string Text)? Objection { get; private init; }

    /// <summary>A write whose value is of no type that the point has, or that its face refuses for its form.</summary>
    /// <param name="status">What it gets, unless the point is read-only or the caller has no right.</param>
    /// <param name="text">The value that was asked for, for the audit trail.</param>
    public static WriteOperation Refused(PlantPoint point, Status status, string text) =>
        new(point, default) { Objection = (status, text) };
}
