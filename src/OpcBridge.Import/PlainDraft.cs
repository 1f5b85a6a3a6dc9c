using System.Buffers;
using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;

namespace OpcBridge.Import;

/// <summary>Writes an import whose clients keep no NodeIds, so that the server has its own namespace.</summary>
public static class PlainDraft
{
    private static readonly SearchValues<char> OddSpaces = SearchValues.Create(
    [
        .. Enumerable.Range(0, char.MaxValue).Select(code => (char)code)
            .Where(c => c != ' ' && (char.IsControl(c) || char.IsWhiteSpace(c))),
    ]);

    /// <summary>Null, with a mistake added, if no configuration comes of it. Refused entries are removed.</summary>
    public static string? Finish(List<Entry> buses, ImportNotes notes, string source, Mistakes mistakes)
    {
        if (new ConfigDraft(buses, notes, []).Finish(source, mistakes) is not { } draft)
        {
            return null;
        }

        var heading = ConfigDraft.Heading(
            $"Imported from {YamlText.Printable(Mistakes.Quote(source))}. "
                + "docs/import-ignition-and-tables.md lists what is assumed.",
            "that file",
            notes);

        // What the draft has above its buses is only for Kepware's clients.
        var body = draft[draft.IndexOf("\nbuses:\n", StringComparison.Ordinal)..];
        return $"{heading}version: {FileFormat.Version}\n{body}";
    }

    /// <summary>One part of a NodeId: a dot in it would start a folder.</summary>
    internal static string NamePart(string name) => OneLine(name)?.Replace('.', '_') ?? "";

    /// <summary>Null if nothing is left. A text that is one line already is not copied.</summary>
    internal static string? OneLine(string? text)
    {
        var line = text ?? "";
        if (line.AsSpan().ContainsAny(OddSpaces))
        {
            line = string.Create(line.Length, line, (copy, all) => all.AsSpan().ReplaceAny(copy, OddSpaces, ' '));
        }

        line = line.Trim();
        return line.Length > 0 ? line : null;
    }
}
