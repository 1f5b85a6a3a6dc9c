using System.Runtime.InteropServices;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Configuration.Yaml;

/// <summary>
/// A set of keys, in any letter case. The keys that a reader asks for are the known ones; the rest are mistakes.
/// </summary>
public sealed class Section(string subject, int line, List<MapEntry> entries, Mistakes mistakes)
{
    private readonly List<string> known = new(32);
    private List<(string Key, string Example)>? missing;

    public int Line => line;

    public int Count => entries.Count;

    /// <summary>All entries, for a section whose keys are the user's own.</summary>
    public IEnumerable<Setting> All =>
        entries.Select(entry => new Setting(entry.Key, entry.Line, entry.Value, mistakes));

    public Setting? this[string key]
    {
        get
        {
            known.Add(key);
            foreach (ref readonly var entry in CollectionsMarshal.AsSpan(entries))
            {
                if (entry.Key.Length == key.Length && entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase))
                {
                    return new Setting(key, entry.Line, entry.Value, mistakes);
                }
            }

            return null;
        }
    }

    public Setting? Require(string key, string example)
    {
        var setting = this[key];
        if (setting is null)
        {
            (missing ??= []).Add((key, example));
        }

        return setting;
    }

    public void Reject(string message) => mistakes.Add(line, message);

    /// <summary>
    /// Reports the keys that nobody asked for, and the required ones that are missing and not merely misspelt.
    /// </summary>
    public void Finish()
    {
        if (mistakes.AreTooMany)
        {
            return;
        }

        foreach (var entry in entries)
        {
            if (known.Contains(entry.Key) || known.Contains(entry.Key, StringComparer.OrdinalIgnoreCase))
            {
                continue;
            }

            var keys = known.Distinct().ToList();
            var fix = entry.Key.Contains(':') ? "Put a space after the colon." : Mistakes.Suggest(entry.Key, keys);
            mistakes.Add(entry.Line, $"{Mistakes.Quote(entry.Key)} is not a key of {subject}. {fix}");
            if (missing is not null && Spelling.Closest(entry.Key, keys) is { } meant)
            {
                missing.RemoveAll(required => required.Key == meant);
            }
        }

        missing?.ForEach(required =>
            Reject(
                $"{char.ToUpperInvariant(subject[0])}{subject[1..]} needs {required.Key}, such as '{required.Key}: "
                    + $"{required.Example}'."));
    }
}
