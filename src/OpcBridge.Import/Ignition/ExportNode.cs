using System.Text;
using System.Text.Json;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Ignition;

/// <summary>A JSON value that knows its line, which a <see cref="JsonElement"/> does not.</summary>
internal sealed class ExportNode(int line)
{
    private const int DepthLimit = 64;

    public int Line => line;

    /// <summary>Null for an object, an array or a null.</summary>
    public string? Text { get; private set; }

    public Dictionary<string, ExportNode> Keys => field ??= new(StringComparer.OrdinalIgnoreCase);

    public List<ExportNode> Items => field ??= [];

    public string Name => this["name"]?.Text ?? "";

    public List<ExportNode> Tags => this["tags"]?.Items ?? Items;

    /// <summary>The other keys that hold tags. A type's members are asked for them at each instance.</summary>
    public string[] StrayTagKeys => field ??= [.. Keys.Where(HoldsStrayTags).Select(entry => entry.Key)];

    public ExportNode? this[string key] => Keys.GetValueOrDefault(key);

    /// <summary>Null, with a mistake added, if the text is no export of version 8.</summary>
    public static ExportNode? Parse(string text, Mistakes mistakes)
    {
        if (text.AsSpan().TrimStart() is not ['{' or '[', ..])
        {
            mistakes.Add(
                0, $"{FormOf(text)} Only the JSON of Ignition 8 is read: import the tags there, and export as JSON.");
            return null;
        }

        var bytes = Encoding.UTF8.GetBytes(text);
        var reader = new Utf8JsonReader(
            bytes,
            new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, MaxDepth = DepthLimit });
        var top = new ExportNode(0);
        var line = 1;
        var counted = 0;
        var open = new Stack<ExportNode>([top]);
        string? key = null;
        try
        {
            while (reader.Read())
            {
                line += bytes.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
                counted = (int)reader.TokenStartIndex;
                if (reader.TokenType is JsonTokenType.PropertyName)
                {
                    key = reader.GetString();
                    continue;
                }

                if (reader.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray)
                {
                    open.Pop();
                    continue;
                }

                var node = new ExportNode(line);
                if (key is null)
                {
                    open.Peek().Items.Add(node);
                }
                else if (reader.TokenType is not JsonTokenType.Null)
                {
                    open.Peek().Keys[key] = node;
                }

                key = null;
                if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
                {
                    open.Push(node);
                }
                else if (reader.TokenType is not JsonTokenType.Null)
                {
                    node.Text = reader.TokenType is JsonTokenType.String
                        ? reader.GetString()
                        : Encoding.UTF8.GetString(reader.ValueSpan);
                }
            }

            return top.Items[0];
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            mistakes.Add(
                (int?)(e as JsonException)?.LineNumber + 1 ?? line,
                $"This is not valid JSON: {YamlText.Printable(e.Message.Split(" LineNumber:")[0])} "
                    + "Export the tags again.");
            return null;
        }
    }

    private static string FormOf(string text)
    {
        if (text.AsSpan().TrimStart().StartsWith('<'))
        {
            return "This is XML, as Ignition 7 exports it.";
        }

        var firstLine = text.Split('\n', 2)[0];
        return firstLine.Contains("TagType", StringComparison.OrdinalIgnoreCase)
            ? "This is CSV, as Ignition 7 exports it."
            : "This is not JSON.";
    }

    private static bool HoldsStrayTags(KeyValuePair<string, ExportNode> entry) =>
        !entry.Key.Equals("tags", StringComparison.OrdinalIgnoreCase)
        && entry.Value.Items.Exists(item => (item["tagType"] ?? item["opcItemPath"]) is not null);
}
