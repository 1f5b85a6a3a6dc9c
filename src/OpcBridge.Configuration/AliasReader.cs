using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;

namespace OpcBridge.Configuration;

/// <summary>Reads the other names of modules, and of folders in them.</summary>
internal static class AliasReader
{
    private const int Limit = 10_000;

    /// <param name="areBusesWhole">Whether they had no mistake, so that what is not there is the alias's.</param>
    public static Dictionary<string, string> Read(Setting? setting, IReadOnlyList<BusConfig> buses, bool areBusesWhole)
    {
        Dictionary<string, string> aliases = [];
        List<Setting> entries = [.. setting?.Section("the aliases")?.All ?? []];
        if (entries.Count > Limit)
        {
            setting!.Reject($"aliases has {entries.Count} names; the limit is {Limit}.");
            return aliases;
        }

        var folders = areBusesWhole && entries.Count > 0 ? FoldersOf(buses) : null;
        var suggestions = new Suggestions(folders ?? []);
        foreach (var entry in entries)
        {
            var target = entry.Text();
            if (!IsWellFormed(entry.Key))
            {
                entry.Reject(
                    $"The alias {Mistakes.Quote(entry.Key)} must have 1 to 256 characters, no dot, "
                        + "and no _ at the start.");
            }
            else if (target is not null && folders?.Contains(target) == false)
            {
                var fix = suggestions.Search(target) is { } likely
                    ? $"Did you mean {likely}?"
                    : "Write it as Line1.Meter.";
                entry.Reject($"{Mistakes.Quote(target)} is no module, and no folder in one. {fix}");
            }
            else if (target is not null)
            {
                aliases[entry.Key] = target;
            }
        }

        return aliases;
    }

    private static bool IsWellFormed(string alias) =>
        alias is not ("" or ['_', ..] or { Length: > 256 }) && !alias.Any(c => c == '.' || char.IsControl(c));

    private static HashSet<string> FoldersOf(IReadOnlyList<BusConfig> buses)
    {
        HashSet<string> folders = [];
        foreach (var bus in buses)
        {
            foreach (var module in bus.Modules)
            {
                var paths = module.Options.Profile?.Tags.Select(tag => tag.Path)
                    ?? module.Model.CreateDetached(module.Options).Points.Select(point => point.Path);
                foreach (var path in paths)
                {
                    AddFoldersAbove($"{bus.Name}.{module.Name}.{path}", bus.Name, folders);
                }
            }
        }

        return folders;
    }

    private static void AddFoldersAbove(string path, string bus, HashSet<string> folders)
    {
        var parent = path[..path.LastIndexOf('.')];
        if (parent.Length > bus.Length && !folders.Contains(parent))
        {
            AddFoldersAbove(parent, bus, folders);
            folders.Add(parent);
        }
    }
}
