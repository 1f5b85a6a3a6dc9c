namespace OpcBridge.Import;

/// <summary>A second name for a module or a group of the configuration that is being made.</summary>
/// <param name="Source">Its line and its name.</param>
public sealed record DraftAlias(Entry Source, string Target)
{
    /// <summary>The paths of all buses, modules and groups, in any letter case, since Kepware ignores it.</summary>
    internal static HashSet<string> TargetsIn(List<Entry> buses) =>
        new(FolderPaths(buses), StringComparer.OrdinalIgnoreCase);

    private static IEnumerable<string> FolderPaths(List<Entry> entries) => entries
        .Where(entry => entry.ListKey is not null)
        .SelectMany(entry => FolderPaths(entry.Items).Prepend(entry.Path));
}
