namespace OpcBridge.Configuration.Import;

/// <summary>A second name for a device or a group.</summary>
/// <param name="Source">Its line and its name.</param>
public sealed record ProjectAlias(Entry Source, string Target)
{
    public static List<ProjectAlias> AllIn(List<ProjectNode> roots, ImportNotes remarks)
    {
        List<ProjectAlias> aliases = [];
        foreach (var alias in roots.SelectMany(root => root.All("project").Prepend(root))
            .SelectMany(project => project.All("aliases")))
        {
            aliases.Add(new ProjectAlias(new Entry(alias.Line, alias.Name), alias["ALIAS_MAPPED_TO"] ?? ""));
            if (alias["ALIAS_SCAN_RATE_MILLISECONDS"] is not (null or "0"))
            {
                remarks.Note(alias.Line, alias.Name, "An alias has no scan rate here. Set pollMs on its target.");
            }
        }

        return aliases;
    }

    /// <summary>The paths of all buses, modules and groups, in any letter case, since Kepware ignores it.</summary>
    internal static HashSet<string> TargetsIn(List<Entry> buses) =>
        new(FolderPaths(buses), StringComparer.OrdinalIgnoreCase);

    private static IEnumerable<string> FolderPaths(List<Entry> entries) => entries
        .Where(entry => entry.ListKey is not null)
        .SelectMany(entry => FolderPaths(entry.Items).Prepend(entry.Path));
}
