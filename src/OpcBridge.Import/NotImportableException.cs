namespace OpcBridge.Import;

/// <summary>Ends the conversion of one channel, device or tag, with the reason for the user.</summary>
public sealed class NotImportableException(string reason) : Exception(reason);
