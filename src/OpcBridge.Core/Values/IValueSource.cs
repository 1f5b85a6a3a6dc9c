namespace OpcBridge.Core.Values;

/// <summary>
/// Where the values of many variables come from, such as one poll of a device. Called from any thread; must not block.
/// </summary>
public interface IValueSource
{
    /// <summary>
    /// When the values were last confirmed, or that was last tried, in UTC. The default if never.
    /// </summary>
    DateTime LastChecked { get; }

    /// <summary>Whether a client that accepts values of this age can be answered without a refresh.</summary>
    bool IsFresh(TimeSpan maxAge);

    /// <summary>
    /// Publishes current values. A client waits for the task, so the source must give up in good time.
    /// </summary>
    Task RefreshAsync();
}
