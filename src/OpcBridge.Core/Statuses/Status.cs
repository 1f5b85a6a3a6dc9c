namespace OpcBridge.Core.Statuses;

/// <summary>
/// The quality of a value, or the result of a request. The drivers, the history and every face use the same ones. The
/// numbers and names are those of OPC UA (Part 4, 7.38). A face may put further codes of that standard on the audit
/// trail.
/// </summary>
public enum Status : uint
{
    Good = 0,
    GoodCompletesAsynchronously = 0x002E_0000,

    /// <summary>The device has stopped answering, and this is what it said last.</summary>
    UncertainNoCommunicationLastUsableValue = 0x408F_0000,

    /// <summary>The device cannot be asked, and this is what it was told.</summary>
    UncertainSubstituteValue = 0x4091_0000,
    UncertainEngineeringUnitsExceeded = 0x4094_0000,

    /// <summary>The value and its exponent have come in different replies.</summary>
    UncertainSubNormal = 0x4095_0000,
    BadInternalError = 0x8002_0000,
    BadResourceUnavailable = 0x8004_0000,
    BadTimeout = 0x800A_0000,
    BadTooManyOperations = 0x8010_0000,
    BadUserAccessDenied = 0x801F_0000,
    BadIdentityTokenInvalid = 0x8020_0000,
    BadNoCommunication = 0x8031_0000,
    BadWaitingForInitialData = 0x8032_0000,
    BadNotReadable = 0x803A_0000,
    BadNotWritable = 0x803B_0000,
    BadOutOfRange = 0x803C_0000,
    BadWriteNotSupported = 0x8073_0000,
    BadTypeMismatch = 0x8074_0000,
    BadArgumentsMissing = 0x8076_0000,

    /// <summary>The device does not have the address, or is not the one that the file describes.</summary>
    BadConfigurationError = 0x8089_0000,
    BadDeviceFailure = 0x808B_0000,

    /// <summary>The module has been taken out of service, or the device says that it has no value.</summary>
    BadOutOfService = 0x808D_0000,
    BadDataLost = 0x809D_0000,
    BadInvalidArgument = 0x80AB_0000,
    BadInvalidState = 0x80AF_0000,
    BadTooManyArguments = 0x80E5_0000,
    BadServerTooBusy = 0x80EE_0000,
}
