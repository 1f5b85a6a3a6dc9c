namespace OpcBridge.Import;

/// <summary>Ends a whole import, with the limit that the file has passed.</summary>
internal sealed class ImportTooLargeException(string reason) : Exception(reason);
