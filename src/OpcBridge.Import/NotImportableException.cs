namespace OpcBridge.Import;

/// <summary>Ends the conversion of one channel, device or tag, with the reason for the user.</summary>
internal sealed class NotImportableException(string reason) : Exception(reason)
{
    public static void Require(bool condition, string reason)
    {
        if (!condition)
        {
            throw new NotImportableException(reason);
        }
    }
}
