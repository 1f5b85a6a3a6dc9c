using OpcBridge.Core.Statuses;

namespace OpcBridge.Devices.Points;

public static class WriteOutcomes
{
    /// <summary>The one place where what came of a write becomes a status.</summary>
    public static Status ToStatus(this WriteOutcome outcome) => outcome switch
    {
        WriteOutcome.Confirmed => Status.Good,
        WriteOutcome.ReadbackDiffers or WriteOutcome.ModuleFault => Status.BadDeviceFailure,
        WriteOutcome.Unconfirmed => Status.GoodCompletesAsynchronously,
        WriteOutcome.NotPossibleNow => Status.BadInvalidState,
        WriteOutcome.Unknown => Status.BadTimeout,
        WriteOutcome.NotSent => Status.BadNoCommunication,
        WriteOutcome.OutOfRange => Status.BadOutOfRange,
        WriteOutcome.NotWritable => Status.BadNotWritable,
        WriteOutcome.AddressRefused => Status.BadConfigurationError,
        WriteOutcome.QueueFull => Status.BadTooManyOperations,
        WriteOutcome.NotStored => Status.BadResourceUnavailable,
        WriteOutcome.OutOfService => Status.BadOutOfService,
        _ => throw new ArgumentOutOfRangeException(nameof(outcome)),
    };
}
