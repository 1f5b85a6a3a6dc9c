using OpcBridge.Core.Statuses;

namespace OpcBridge.Core.Values;

/// <summary>What is known of a point.</summary>
/// <param name="Value">None while the status is Bad.</param>
/// <param name="Time">When the value or the status changed, in UTC.</param>
public readonly record struct Sample(TypedValue Value, Status Status, DateTime Time)
{
    /// <summary>That of a point that nothing has been said of yet. It has no time.</summary>
    public static Sample Initial => new(default, Status.BadWaitingForInitialData, default);
}
