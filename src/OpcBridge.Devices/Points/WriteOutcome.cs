using OpcBridge.Core.Values;

namespace OpcBridge.Devices.Points;

public readonly record struct PointWrite(Point Point, TypedValue Value);

public enum WriteOutcome
{
    /// <summary>The module is offline, or the write was withdrawn in time. Nothing moved.</summary>
    NotSent,

    /// <summary>Read back, and it matches.</summary>
    Confirmed,

    /// <summary>Acknowledged, and the module offers no way to read it back.</summary>
    Unconfirmed,

    /// <summary>
    /// A watchdog or an interlock forbids it, or it needs a switch set by hand or a free address. Nothing was sent.
    /// </summary>
    NotPossibleNow,

    /// <summary>The module does not show the value, even after its settling time.</summary>
    ReadbackDiffers,

    /// <summary>Sent, but not read back: the output may have changed.</summary>
    Unknown,

    /// <summary>The value is not one that the point can take, as the bridge or the module found.</summary>
    OutOfRange,

    NotWritable,

    /// <summary>The module does not have the address or the command.</summary>
    AddressRefused,

    /// <summary>The module was busy, or reported a fault.</summary>
    ModuleFault,

    /// <summary>Too many writes are waiting for this module. Nothing moved.</summary>
    QueueFull,

    /// <summary>The disk cannot be told what a pulse owes, so nothing was sent.</summary>
    NotStored,

    /// <summary>The module has been taken out of service. Nothing moved.</summary>
    OutOfService,
}
