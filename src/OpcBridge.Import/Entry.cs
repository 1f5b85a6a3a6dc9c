using OpcBridge.Configuration.Yaml;

namespace OpcBridge.Import;

/// <summary>A bus, module, group or tag of the configuration that is being made.</summary>
/// <param name="line">Where it comes from in the imported file.</param>
/// <param name="path">Its name with those above it, for notes.</param>
/// <param name="listKey">The key of its items; null for a tag.</param>
public sealed class Entry(int line, string path, string? listKey = null)
{
    private static readonly string OverlongCaption = new('x', FileFormat.DescriptionLimit + 1);

    public int Line => line;

    public string Path => path;

    public string? ListKey => listKey;

    public string? Comment { get; init; }

    /// <summary>The values are YAML already.</summary>
    public List<(string Key, string Value)> Keys { get; } = [];

    public List<Entry> Items { get; } = [];

    public int TagCount => listKey is null ? 1 : Items.Sum(item => item.TagCount);

    /// <summary>The characters of its keys, values and comment, and of those of its items.</summary>
    internal long TextLength => (Comment?.Length ?? 0)
        + Keys.Sum(key => key.Key.Length + key.Value.Length)
        + Items.Sum(item => item.TextLength);

    /// <summary>
    /// Adds a unit or a description. A text that is too long for either gets a stand-in, which the configuration's
    /// reader refuses with the same words. So pages of text that many tags share are not copied for each.
    /// </summary>
    public Entry WithCaption(string key, string? text) =>
        With(key, text?.Length > FileFormat.DescriptionLimit ? OverlongCaption : text);

    /// <summary>Adds a key, unless its value is null.</summary>
    public Entry With(string key, object? value)
    {
        if (value is not null)
        {
            Keys.Add((key, YamlText.Of(value)));
        }

        return this;
    }
}
