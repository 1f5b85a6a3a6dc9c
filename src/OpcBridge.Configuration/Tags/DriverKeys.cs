namespace OpcBridge.Configuration.Tags;

internal static class DriverKeys
{
    /// <summary>The keys of a module or a tag that no driver looks at, so that an edit of them restarts none.</summary>
    public static readonly string[] Ignored = ["label", "labels", "description", "history", "deadband", "enabled"];
}
