using OpcBridge.Core.Values;

namespace OpcBridge.Devices.Points;

/// <summary>One channel that is to be set, and how far that has got.</summary>
internal sealed class Target(Point point, TypedValue value)
{
    private volatile bool isWithdrawn;

    public Point Point => point;

    public TypedValue Value { get; set; } = value;

    /// <summary>The value as it goes on the wire, where that is what a readback is compared with.</summary>
    public byte[] Data { get; set; } = [];

    public WriteOutcome Outcome { get; set; }

    /// <summary>Whether its value is the opposite of whatever a read will show.</summary>
    public bool IsInversion { get; init; }

    /// <summary>The target that this one was worked out from.</summary>
    public Target? Origin { get; set; }

    /// <summary>Whether no further command may leave for it. Any thread may set it.</summary>
    public bool IsWithdrawn
    {
        get => isWithdrawn || Origin is { IsWithdrawn: true };
        set => isWithdrawn = value;
    }

    /// <summary>Whether the module may have got a command for it.</summary>
    public bool WasSent =>
        Outcome is not (WriteOutcome.NotSent or WriteOutcome.NotPossibleNow or WriteOutcome.OutOfService);

    /// <summary>Whether a command that is not read back may have been carried out.</summary>
    public bool MayBeSet => Outcome is WriteOutcome.Unconfirmed or WriteOutcome.Unknown;

    private bool IsRefused => Outcome is WriteOutcome.AddressRefused or WriteOutcome.OutOfRange;

    /// <summary>Whether it cannot hold at the same time as another of its module.</summary>
    public bool Contradicts(Target other) => Point.Group.Contradicts(this, other);

    /// <summary>The outcome of a write that was made of these parts.</summary>
    public static WriteOutcome Summarize(Target[] parts)
    {
        var failures = parts.Select(part => part.Outcome).Where(outcome => outcome != WriteOutcome.Confirmed).ToList();
        if (failures.Count == 0)
        {
            return WriteOutcome.Confirmed;
        }

        // "Not sent" promises that nothing moved, which is untrue once any other part has gone out.
        var partlySent = parts.Any(part => !part.WasSent) && parts.Any(part => part.WasSent);
        if (partlySent || failures.Contains(WriteOutcome.Unknown))
        {
            return WriteOutcome.Unknown;
        }

        // So does a refusal, after which the audit trail may only count the write.
        var partlyRefused = parts.Any(part => part.IsRefused) && parts.Any(part => !part.IsRefused);
        return partlyRefused ? WriteOutcome.ModuleFault : failures[0];
    }
}
