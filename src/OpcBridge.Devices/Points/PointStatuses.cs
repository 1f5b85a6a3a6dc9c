using OpcBridge.Core.Statuses;

namespace OpcBridge.Devices.Points;

internal static class PointStatuses
{
    /// <summary>Whether it says what the module holds now, and so must not outlive its reply.</summary>
    public static bool IsCurrent(this Status status) =>
        status is Status.Good or Status.BadOutOfService
            or Status.UncertainEngineeringUnitsExceeded or Status.UncertainSubNormal;

    /// <summary>Whether it goes with a value that the module has given, now or before it fell silent.</summary>
    public static bool IsGoodOrLastKnown(this Status status) =>
        status is Status.Good or Status.UncertainNoCommunicationLastUsableValue;
}
