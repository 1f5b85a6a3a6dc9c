namespace OpcBridge.Core.Safety;

/// <summary>How far outputs have got towards their safe values. Of several, the least counts.</summary>
public enum SafeState
{
    Pending,

    /// <summary>All have been delivered, but not all can be read back.</summary>
    Acknowledged,
    Confirmed,
}
