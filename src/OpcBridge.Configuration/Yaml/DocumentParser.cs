using System.Text.RegularExpressions;
using OpcBridge.Configuration.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace OpcBridge.Configuration.Yaml;

/// <summary>Turns YAML into elements, within limits on nesting and on what aliases expand to.</summary>
public sealed partial class DocumentParser
{
    public const int DepthLimit = 32;
    public const int ElementLimit = 5_000_000;
    public const int CharacterLimit = 500_000_000;

    private const string MergeKey = "<<";

    private readonly Parser parser;
    private readonly Mistakes mistakes;
    private readonly Dictionary<AnchorName, (Element Element, long Characters)> anchors = [];

    // Of all keys and values so far, counting each use of an alias in full.
    private long characters;

    private DocumentParser(string text, Mistakes mistakes) =>
        (parser, this.mistakes) = (new Parser(new StringReader(text)), mistakes);

    /// <summary>Null, with a mistake added, if the text is not one YAML document.</summary>
    /// <inheritdoc cref="SimpleYaml.TryParse" path="/param"/>
    public static Element? Parse(string text, Mistakes mistakes, string? deferredKey = null) =>
        SimpleYaml.TryParse(text, deferredKey)
        ?? (TabbedText.IsTabbed(text) ? TabbedText.Parse(text, mistakes, ParseAsItIs) : ParseAsItIs(text, mistakes));

    internal static Element? ParseAsItIs(string text, Mistakes mistakes)
    {
        var document = new DocumentParser(text, mistakes);
        try
        {
            return document.ReadDocument();
        }
        catch (Refused refused)
        {
            mistakes.Add(refused.Line, refused.Message);
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException or ArgumentException)
        {
            var line = (int)((e as YamlException)?.Start.Line ?? document.parser.Current?.End.Line ?? 1);
            var cause = e is YamlException ? $": {e.Message.ReplaceLineEndings(" ").TrimEnd('.')}" : "";
            mistakes.Add(line, $"This is not valid YAML{cause}. {AdviceOn(text, line)}");
        }

        return null;
    }

    // Text that is pasted from a web page or a chat brings along what cannot be seen, or does not belong.
    private static string AdviceOn(string text, int line)
    {
        foreach (var (index, near) in text.Split('\n').Index().Skip(line - 2).Take(3))
        {
            if (near.StartsWith("```", StringComparison.Ordinal))
            {
                return $"Remove the ``` on line {index + 1}.";
            }

            // YamlDotNet fails on this form, though it is valid.
            if (index + 1 == line && AnchorOnScalarInBraces().IsMatch(near))
            {
                return "An anchor on a single value cannot be read within { }. Give each key there its own line.";
            }

            if (near.AsSpan().ContainsAny("\u00A0\u3000\uFF1A"))
            {
                return $"Line {index + 1} has a no-break space, or a full-width space or colon. "
                    + "Type a plain one in its place.";
            }
        }

        return "Check the indentation, and put text that holds : # { or [ in quotes.";
    }

    [GeneratedRegex(@"^[^{]*\{.*: &[^ :]+ [^ {\[]")]
    private static partial Regex AnchorOnScalarInBraces();

    private Element ReadDocument()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
        {
            return new ScalarElement(1, null);
        }

        var root = ReadElement(depth: 1);
        parser.Consume<DocumentEnd>();
        while (parser.TryConsume<DocumentStart>(out var next))
        {
            if (ReadElement(depth: 1) is not ScalarElement { Text: null })
            {
                throw new Refused((int)next.Start.Line, "A second YAML document starts here. Remove the --- line.");
            }

            parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private Element ReadElement(int depth)
    {
        var start = parser.Consume<ParsingEvent>();
        var line = (int)start.Start.Line;
        var charactersBefore = characters;
        var element = start switch
        {
            _ when depth > DepthLimit =>
                throw new Refused(line, $"The file is nested deeper than the limit of {DepthLimit} levels."),
            AnchorAlias alias => Resolve(alias.Value, line),
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new ScalarElement(line, null),
            Scalar scalar => new ScalarElement(line, scalar.Value),
            SequenceStart => ReadList(line, depth),
            _ => ReadMap(line, depth),
        };
        if (start is Scalar text)
        {
            characters += text.Value.Length;
        }

        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            anchors[anchored.Anchor] = (element, characters - charactersBefore);
        }

        return element;
    }

    private Element Resolve(AnchorName alias, int line)
    {
        if (!anchors.TryGetValue(alias, out var anchor))
        {
            throw new Refused(
                line,
                $"The alias {Mistakes.Quote($"*{alias}")} has no anchor before it. If it is text, put it in quotes.");
        }

        characters += anchor.Characters;
        if (characters > CharacterLimit)
        {
            throw new Refused(
                line,
                $"With its aliases expanded, the file holds more than the limit of {CharacterLimit:N0} characters.");
        }

        return anchor.Element;
    }

    private ListElement ReadList(int line, int depth)
    {
        List<Element> items = [];
        int size = 1;
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadElement(depth + 1));
            size = Grow(size, items[^1]);
        }

        return new ListElement(line, items) { Size = size };
    }

    private MapElement ReadMap(int line, int depth)
    {
        List<MapEntry> entries = [], merged = [];
        var lines = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        int size = 1;
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var (key, value) = (ReadElement(depth + 1), ReadElement(depth + 1));
            size = Grow(size, value);
            if ((key as ScalarElement)?.Text?.Trim() is not { } name)
            {
                mistakes.Add(key.Line, "A key is missing here, or is not a plain word.");
            }
            else if (name == MergeKey)
            {
                merged.AddRange(EntriesToMerge(value, key.Line));
            }
            else if (lines.TryAdd(name, key.Line))
            {
                entries.Add(new MapEntry(name, key.Line, value));
            }
            else
            {
                mistakes.Add(
                    key.Line,
                    $"{Mistakes.Quote(name)} is given twice, first on line {lines[name]}. "
                        + "Remove one, or start a new item with '- '.");
            }
        }

        entries.AddRange(merged.Where(entry => lines.TryAdd(entry.Key, entry.Line)));
        return new MapElement(line, entries) { Size = size };
    }

    private static IEnumerable<MapEntry> EntriesToMerge(Element value, int line) => value switch
    {
        MapElement map => map.Entries,
        ListElement list when list.Items.TrueForAll(item => item is MapElement) =>
            list.Items.SelectMany(item => ((MapElement)item).Entries),
        _ => throw new Refused(line, $"{MergeKey} takes an alias of a set of keys, such as *defaults."),
    };

    private int Grow(int size, Element by) => size + by.Size <= ElementLimit
        ? size + by.Size
        : throw new Refused(
            (int)(parser.Current?.Start.Line ?? by.Line),
            $"With its aliases expanded, the file holds more than the limit of {ElementLimit:N0} values.");

    private sealed class Refused(int line, string message) : Exception(message)
    {
        public int Line => line;
    }
}
