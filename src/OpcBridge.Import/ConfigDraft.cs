using System.Globalization;
using System.Text.RegularExpressions;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;

namespace OpcBridge.Import;

/// <summary>Writes imported buses as a configuration, which the real reader has accepted.</summary>
public sealed partial class ConfigDraft(List<Entry> buses, ImportNotes notes, List<DraftAlias> aliases)
{
    /// <summary>Each round takes out all that is refused, which may leave a module or an alias to refuse.</summary>
    private const int RoundLimit = 20;

    private const int MistakesPerRound = 1_000_000;

    /// <summary>What fits into a configuration, and room for the tags that will be taken out.</summary>
    private const int TextLimit = 40_000_000;

    private readonly List<(string Text, Entry? Owner)> lines = [];

    /// <summary>Null, with a mistake added, if no configuration comes of it.</summary>
    /// <param name="source">The name of the imported file.</param>
    public string? Finish(string source, Mistakes mistakes)
    {
        if (buses.Sum(bus => bus.TextLength) > TextLimit)
        {
            mistakes.Add(0, $"The tags come to more than the limit of {TextLimit:N0} characters, which no "
                + "configuration holds. Shorten the descriptions that many tags share, or import the file in parts.");
            return null;
        }

        for (var round = 0; round < RoundLimit && buses.Count > 0; round++)
        {
            var body = WriteBody();
            var found = new Mistakes(MistakesPerRound);
            if (ConfigReader.Parse(body, Environment.CurrentDirectory, found) is not null)
            {
                var title = $"Imported from the Kepware file {YamlText.Printable(Mistakes.Quote(source))}. "
                    + "docs/migration.md has the next steps.";
                return Heading(title, "Kepware", notes) + body;
            }

            // The reader knows the rules for names, sizes and clashes, so they are not repeated here.
            HashSet<Entry> refused = [];
            foreach (var (line, message) in found.InOrder)
            {
                if (OwnerOf(line) is not { } entry)
                {
                    mistakes.Add(0, $"The result would not be a valid configuration: {message}");
                    return null;
                }

                if (refused.Add(entry))
                {
                    notes.LeaveOut(entry.Line, entry.Path, LineNumber().Replace(message, InSource));
                }
            }

            Remove(buses, refused);
            aliases.RemoveAll(alias => refused.Contains(alias.Source));
        }

        mistakes.Add(0, buses.Count == 0
            ? "No tag can be carried over, so nothing is written."
            : "Too many tags are refused. Fix these, and import again.");
        return null;
    }

    /// <summary>The comment at the top of the file.</summary>
    /// <param name="origin">Where the tags had the addresses that their comments give.</param>
    internal static string Heading(string title, string origin, ImportNotes notes)
    {
        List<string> heading =
            [title, $"Offsets count from zero, as on the wire. The comment after a tag is its address in {origin}."];
        var all = notes.InOrder;
        if (all.Count > 0)
        {
            heading.Add("");
            heading.Add("Not carried over as it was, by the line of that file:");
            heading.AddRange(all.Select(note => $"  {note.Line}: {note.Text}"));
        }

        return string.Concat(heading.Select(line => $"# {line}".TrimEnd() + "\n"));
    }

    [GeneratedRegex(@"(?<=on line )[0-9]{1,9}")]
    private static partial Regex LineNumber();

    private static void Remove(List<Entry> entries, HashSet<Entry> refused)
    {
        entries.ForEach(entry => Remove(entry.Items, refused));
        entries.RemoveAll(entry => refused.Contains(entry) || entry.TagCount == 0);
    }

    private Entry? OwnerOf(int line) => lines.ElementAtOrDefault(line - 1).Owner;

    private string InSource(Match line) => $"{OwnerOf(int.Parse(line.Value, CultureInfo.InvariantCulture))?.Line}";

    private string WriteBody()
    {
        lines.Clear();
        string[] start =
        [
            $"version: {FileFormat.Version}",
            "",
            "server:",
            "  namespace: KEPServerEX  # clients keep their NodeIds",
            "",
        ];
        lines.AddRange(start.Select(line => (line, (Entry?)null)));
        WriteAliases();
        lines.Add(("buses:", null));
        buses.ForEach(bus => Write(bus, "  "));
        return string.Concat(lines.Select(line => line.Text + "\n"));
    }

    private void WriteAliases()
    {
        var folders = DraftAlias.TargetsIn(buses);
        HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
        List<DraftAlias> kept = [];
        foreach (var (source, target) in aliases)
        {
            if (!folders.TryGetValue(target, out var folder))
            {
                notes.LeaveOut(
                    source.Line,
                    source.Path,
                    $"It is an alias of {Mistakes.Quote(target)}, which is not carried over.");
            }
            else if (!names.Add(source.Path))
            {
                notes.LeaveOut(source.Line, source.Path, "Another alias has this name.");
            }
            else
            {
                kept.Add(new DraftAlias(source, folder));
            }
        }

        aliases = kept;
        if (aliases.Count == 0)
        {
            return;
        }

        lines.Add(("aliases:", null));
        foreach (var (source, target) in aliases)
        {
            lines.Add(($"  {YamlText.Of(source.Path)}: {YamlText.Of(target)}", source));
        }

        lines.Add(("", null));
    }

    private void Write(Entry entry, string indent)
    {
        var comment = string.IsNullOrWhiteSpace(entry.Comment) ? "" : $"  # {YamlText.Printable(entry.Comment)}";
        if (entry.ListKey is null)
        {
            lines.Add(($"{indent}- {YamlText.Of(entry)}{comment}", entry));
            return;
        }

        foreach (var (index, (key, value)) in entry.Keys.Index())
        {
            lines.Add((index == 0 ? $"{indent}- {key}: {value}{comment}" : $"{indent}  {key}: {value}", entry));
        }

        lines.Add(($"{indent}  {entry.ListKey}:", entry));
        entry.Items.ForEach(item => Write(item, indent + "    "));
    }
}
