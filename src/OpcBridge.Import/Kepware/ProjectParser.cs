using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Kepware;

/// <summary>Reads a project's JSON piece by piece, since its text is several times as large as what it says.</summary>
internal sealed partial class ProjectParser
{
    private const int DepthLimit = 32;
    private const int BufferSize = 1024 * 1024;
    private const int MemoryLimit = 300 * 1024 * 1024;
    private const int SharedTextLimit = 10_000;

    // About what each takes in memory, in bytes. The first node under a key brings a dictionary and a list with it.
    private const int FirstNodeSize = 500;
    private const int NodeSize = 120;
    private const int ValueSize = 32;
    private const int EmptyTextSize = 24;

    private readonly ProjectNode top = new(0);
    private readonly Stack<(ProjectNode Node, string Key, int KeyLine)> above = [];
    private readonly HashSet<string> shared = [];
    private ProjectNode node;
    private string key = "";
    private int keyLine = 1;
    private int line = 1;
    private int tags;
    private long held;

    private ProjectParser() => node = top;

    public static bool IsJson(string text) => JsonStart().IsMatch(text);

    /// <summary>The object in the text, or those of its list. Null, with a mistake added, if it is not JSON.</summary>
    public static List<ProjectNode>? Parse(string text, Mistakes mistakes) =>
        Parse(new MemoryStream(Encoding.UTF8.GetBytes(text)), mistakes);

    /// <inheritdoc cref="Parse(string, Mistakes)"/>
    public static List<ProjectNode>? Parse(Stream utf8, Mistakes mistakes)
    {
        var parser = new ProjectParser();
        try
        {
            parser.Read(utf8);
            return parser.top.All("");
        }
        catch (NotImportableException e)
        {
            mistakes.Add(0, e.Message);
        }
        catch (InvalidOperationException)
        {
            mistakes.Add(parser.line, "A text on this line is not valid Unicode. Save the project as UTF-8.");
        }
        catch (JsonException e)
        {
            var problem = YamlText.Printable(e.Message.Split(" LineNumber:")[0]);
            mistakes.Add(
                (int?)e.LineNumber + 1 ?? parser.line,
                $"This is not valid JSON: {problem} Save the project from Kepware again.");
        }

        return null;
    }

    [GeneratedRegex(@"\A\s*(\{|/[/*]|\[\s*[{\]/])")]
    private static partial Regex JsonStart();

    private void Read(Stream utf8)
    {
        var state = new JsonReaderState(
            new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, MaxDepth = DepthLimit });
        var buffer = new byte[BufferSize];
        var filled = 0;
        var isLast = false;
        while (!isLast)
        {
            filled += utf8.ReadAtLeast(buffer.AsSpan(filled), BufferSize - filled, throwOnEndOfStream: false);
            isLast = filled < BufferSize;
            var reader = new Utf8JsonReader(buffer.AsSpan(0, filled), isLast, state);
            var counted = 0;
            while (reader.Read())
            {
                line += buffer.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
                counted = (int)reader.TokenStartIndex;
                Take(ref reader);
            }

            var used = (int)reader.BytesConsumed;
            if (used == 0 && !isLast)
            {
                throw new NotImportableException($"A value after line {line} is longer than the limit of 1 MiB.");
            }

            line += buffer.AsSpan(counted..used).Count((byte)'\n');
            buffer.AsSpan(used..filled).CopyTo(buffer);
            filled -= used;
            state = reader.CurrentState;
        }
    }

    private void Take(ref Utf8JsonReader reader)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.PropertyName:
                var name = reader.GetString()!;
                key = Shared(name[(name.LastIndexOf('.') + 1)..].Trim());
                keyLine = line;
                break;
            case JsonTokenType.StartObject:
                if (key.Equals("tags", StringComparison.OrdinalIgnoreCase))
                {
                    tags++;
                }

                if (tags > TagConverter.TagLimit)
                {
                    throw new NotImportableException(TagConverter.TooManyTags);
                }

                above.Push((node, key, keyLine));
                Hold(node.All(key).Count == 0 ? FirstNodeSize : NodeSize);
                var child = new ProjectNode(line, keyLine);
                node.Add(key, child);
                node = child;
                break;
            case JsonTokenType.EndObject:
                node.TrimExcess();
                (node, key, keyLine) = above.Pop();
                break;
            case JsonTokenType.String:
                Add(reader.GetString()!.Trim());
                break;
            case JsonTokenType.Number when reader.TryGetDouble(out var number):
                // One spelling for 1 and 1.0, since most numbers are codes.
                Add(number.ToString(CultureInfo.InvariantCulture));
                break;
            case JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False:
                Add(Encoding.UTF8.GetString(reader.ValueSpan));
                break;
        }
    }

    private void Add(string value)
    {
        Hold(ValueSize);
        node.Add(key, Shared(value));
    }

    private string Shared(string text)
    {
        if (shared.TryGetValue(text, out var known))
        {
            return known;
        }

        if (shared.Count == SharedTextLimit)
        {
            shared.Clear();
        }

        Hold(EmptyTextSize + (sizeof(char) * text.Length));
        shared.Add(text);
        return text;
    }

    private void Hold(int bytes)
    {
        held += bytes;
        if (held > MemoryLimit)
        {
            throw new NotImportableException(
                $"The project needs more than the limit of {MemoryLimit / 1024 / 1024} MiB of memory. Divide it.");
        }
    }
}
