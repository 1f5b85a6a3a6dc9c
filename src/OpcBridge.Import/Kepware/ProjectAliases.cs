namespace OpcBridge.Import.Kepware;

/// <summary>The second names that a project gives to devices and groups.</summary>
public static class ProjectAliases
{
    public static List<DraftAlias> AllIn(List<ProjectNode> roots, ImportNotes notes)
    {
        List<DraftAlias> aliases = [];
        foreach (var alias in roots.SelectMany(root => root.All("project").Prepend(root))
            .SelectMany(project => project.All("aliases")))
        {
            aliases.Add(new DraftAlias(new Entry(alias.Line, alias.Name), alias["ALIAS_MAPPED_TO"] ?? ""));
            if (alias["ALIAS_SCAN_RATE_MILLISECONDS"] is not (null or "0"))
            {
                notes.Note(alias.Line, alias.Name, "An alias has no scan rate here. Set pollMs on its target.");
            }
        }

        return aliases;
    }
}
