using System.Buffers;

namespace OpcBridge.Configuration.Yaml;

/// <summary>
/// Reads the plain kind of YAML that large files are written in, ten times as fast as the full parser: keys, lists and
/// one-line values, in block or flow style. At anything else, and at any mistake, it gives up and leaves the file to
/// that.
/// </summary>
internal sealed class SimpleYaml
{
    private const char End = '\0';
    private const int LongestKey = 256;
    private const int WordsKept = 1000;
    private const int LeastDeferredSize = 100;

    private static readonly SearchValues<char> FlowStops = SearchValues.Create(",]}#\r\n:[{?");
    private static readonly SearchValues<char> BlockStops = SearchValues.Create("#\r\n:");

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> words =
        new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly string text;
    private readonly string? deferredKey;
    private int position;
    private int line = 1;
    private int lineStart;

    /// <summary>While it is set, the items of lists are checked and counted, but not kept.</summary>
    private bool isSkimming;
    private (SimpleYaml Start, List<Element> Items) lastDeferred;

    private SimpleYaml(string text, string? deferredKey)
    {
        this.text = text;
        this.deferredKey = deferredKey;
    }

    private char Next => At(position);

    /// <summary>-1 at the end of the text.</summary>
    private int Column => position < text.Length ? position - lineStart : -1;

    private bool IsAtDash => Next == '-' && At(position + 1) == ' ';

    /// <summary>Null unless the whole text is of this kind.</summary>
    /// <param name="deferredKey">
    /// A long list under this key is checked and dropped, and parsed again when it is used. That is slower, but the
    /// whole of a large file is then never in memory at once.
    /// </param>
    public static Element? TryParse(string text, string? deferredKey = null)
    {
        if (HasOddCharacters(text))
        {
            return null;
        }

        var reader = new SimpleYaml(text, deferredKey);
        reader.SkipBlank();
        var root = reader.Next == '{' ? reader.ReadLastOfLine(parent: -1, depth: 1) : reader.ReadMap(depth: 1);
        return reader.Column < 0 && root?.Size <= DocumentParser.ElementLimit ? root : null;
    }

    private static bool HasOddCharacters(string text)
    {
        for (var rest = text.AsSpan(); rest.IndexOfAnyExceptInRange(' ', '~') is var at and >= 0; rest =
            rest[(at + 1)..])
        {
            if (!(rest[at..] is ['\n', ..] or ['\r', '\n', ..]
                || rest[at] is > '\u00A0' and < '\u2000' or > '\u3000' and < '\uD800'))
            {
                return true;
            }
        }

        return false;
    }

    private static bool TryAdd(List<MapEntry> entries, MapEntry entry)
    {
        foreach (var other in entries)
        {
            if (other.Key.Equals(entry.Key, StringComparison.OrdinalIgnoreCase))
            {
                return false;
            }
        }

        entries.Add(entry);

        // A set of the user's own keys can be long, and would make this search slow.
        return entries.Count < 200;
    }

    private char At(int index) => index < text.Length ? text[index] : End;

    /// <returns>Whether a line has ended.</returns>
    private bool SkipBlank()
    {
        var before = line;
        for (; Next is ' ' or '\r' or '\n'
            || (Next == '#' && (position == lineStart || text[position - 1] == ' ')); position++)
        {
            if (Next == '#')
            {
                position = (text.IndexOf('\n', position) is var end and >= 0 ? end : text.Length) - 1;
            }
            else if (Next == '\n')
            {
                (line, lineStart) = (line + 1, position + 1);
            }
        }

        return line > before || Next == End;
    }

    private MapElement? ReadMap(int depth)
    {
        var (column, first, size) = (Column, line, 1);
        List<MapEntry> entries = [];
        do
        {
            var keyLine = line;
            if (ReadKey() is not { } key || ReadBlockValue(key, column, depth + 1) is not { } value
                || !TryAdd(entries, new(key, keyLine, value)))
            {
                return null;
            }

            size += value.Size;
        }
        while (Column == column);
        return Column < column ? new MapElement(first, entries) { Size = size } : null;
    }

    private Element? ReadBlockValue(string key, int parent, int depth) =>
        IsDeferred(key) ? Defer(parent, depth, isInFlow: false) : ReadValue(parent, depth);

    private Element? ReadFlowValue(string key, int parent, int depth) =>
        IsDeferred(key) ? Defer(parent, depth, isInFlow: true) : ReadInline(parent, depth, FlowStops);

    private bool IsDeferred(string key) => !isSkimming && key == deferredKey;

    private Element? Defer(int parent, int depth, bool isInFlow)
    {
        Element? ReadBy(SimpleYaml reader) =>
            isInFlow ? reader.ReadInline(parent, depth, FlowStops) : reader.ReadValue(parent, depth);

        var start = Copy();
        isSkimming = true;
        var skimmed = ReadBy(this);
        isSkimming = false;
        if (skimmed is not ListElement { Size: >= LeastDeferredSize })
        {
            return ReadBy(start);
        }

        return new ListElement(skimmed.Line, ReadItems) { Size = skimmed.Size };

        // A module's list is used several times in a row, and then never again.
        List<Element> ReadItems()
        {
            if (lastDeferred.Start != start)
            {
                lastDeferred = (start, ((ListElement)ReadBy(start.Copy())!).Items);
            }

            return lastDeferred.Items;
        }
    }

    private void Collect(List<Element>? items, Element item)
    {
        if (!isSkimming)
        {
            items?.Add(item);
        }
    }

    /// <summary>A reader at the same place, which defers nothing.</summary>
    private SimpleYaml Copy() =>
        new(text, deferredKey: null) { position = position, line = line, lineStart = lineStart };

    private Element? ReadValue(int parent, int depth) =>
        depth >= DocumentParser.DepthLimit ? null
        : !SkipBlank() ? ReadLastOfLine(parent, depth)
        : IsAtDash && Column >= parent ? ReadList(depth)
        : Column > parent ? ReadMap(depth)
        : null;

    private ListElement? ReadList(int depth)
    {
        var (column, first, size) = (Column, line, 1);
        List<Element> items = [];
        while (Column == column && IsAtDash)
        {
            position++;
            if (SkipBlank()
                || (KeyLength() > 0 ? ReadMap(depth + 1) : ReadLastOfLine(column, depth + 1)) is not { } item)
            {
                return null;
            }

            Collect(items, item);
            size += item.Size;
        }

        return Column <= column ? new ListElement(first, items) { Size = size } : null;
    }

    private Element? ReadLastOfLine(int parent, int depth) =>
        ReadInline(parent, depth, BlockStops) is { } value && SkipBlank() && Column <= parent ? value : null;

    private Element? ReadInline(int parent, int depth, SearchValues<char> stops) => Next switch
    {
        _ when depth >= DocumentParser.DepthLimit => null,
        '{' or '[' => ReadFlow(parent, depth),
        '"' or '\'' => ReadQuoted() is { } quoted ? new ScalarElement(line, quoted) : null,
        _ => ReadPlain(stops),
    };

    private Element? ReadFlow(int parent, int depth)
    {
        var (first, size, closing) = (line, 1, Next == '{' ? '}' : ']');
        var (entries, items) = closing == '}'
            ? (new List<MapEntry>(), null)
            : ((List<MapEntry>?)null, new List<Element>());
        bool SkipWithin() => !SkipBlank() || Column > parent;
        do
        {
            position++;
            var key = !SkipWithin() ? null : entries is null ? "" : ReadKey();
            if (key is null || SkipBlank() || ReadFlowValue(key, parent, depth + 1) is not { } value
                || (entries is not null && !TryAdd(entries, new(key, value.Line, value))) || !SkipWithin())
            {
                return null;
            }

            Collect(items, value);
            size += value.Size;
        }
        while (Next == ',');
        return At(position++) != closing ? null
            : entries is null ? new ListElement(first, items!) { Size = size }
            : new MapElement(first, entries) { Size = size };
    }

    /// <summary>With its quotes, if it has any; 0 unless a key starts here.</summary>
    private int KeyLength()
    {
        var quotes = Next == '"' ? 1 : 0;
        var end = position + quotes;
        while (char.IsAsciiLetterOrDigit(At(end)) || (At(end) is '.' or '_' or '-' && end > position + quotes))
        {
            end++;
        }

        var isClosed = end > position + quotes && (quotes == 0 || At(end++) == '"');
        return isClosed && end - position < LongestKey && At(end) == ':' && At(end + 1) is ' ' or '\r' or '\n'
            ? end - position
            : 0;
    }

    private string? ReadKey()
    {
        var key = text.AsSpan(position, KeyLength());
        position += key.Length + 1;
        return key is "" or "null" ? null : Keep(key.Trim('"'));
    }

    private string? ReadQuoted()
    {
        var quote = Next;
        var rest = text.AsSpan(position + 1);
        var length = rest.IndexOfAny(quote, '\n', quote == '"' ? '\\' : quote);
        position += length + 2;
        return length >= 0 && rest[length] == quote ? Keep(rest[..length]) : null;
    }

    private ScalarElement? ReadPlain(SearchValues<char> stops)
    {
        var start = position;
        if (!(char.IsLetterOrDigit(Next) || Next is '/' or '_' or '.'
            || (Next == '-' && char.IsAsciiDigit(At(position + 1)))))
        {
            return null;
        }

        // The colons of a URL belong to it.
        do
        {
            position = text.AsSpan(position + 1).IndexOfAny(stops) is var length and >= 0
                ? position + 1 + length
                : text.Length;
        }
        while (Next == ':' && (At(position + 1) == '/' || char.IsAsciiLetterOrDigit(At(position + 1))));
        var value = text.AsSpan(start..position).TrimEnd(' ');
        return new ScalarElement(line, value is "null" ? null : Keep(value));
    }

    // Keys and most values are the same few words.
    private string Keep(ReadOnlySpan<char> word)
    {
        if (!words.TryGetValue(word, out var kept))
        {
            kept = word.ToString();
            _ = words.Set.Count < WordsKept && !word.ContainsAnyInRange('0', '9') && words.Set.Add(kept);
        }

        return kept;
    }
}
