using System.Globalization;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Kepware;

/// <summary>
/// An object in a Kepware project. Its keys are known without their prefix, which differs from driver to driver.
/// </summary>
/// <param name="keyLine">The line of the key that it stands under.</param>
public sealed class ProjectNode(int line, int keyLine = 0)
{
    // Most nodes are tags, with a dozen values and no children: dictionaries would treble a project's memory.
    private readonly List<(string Key, string Value)> values = [];
    private Dictionary<string, List<ProjectNode>>? children;

    public int KeyLine => keyLine;

    public int Line => line;

    public string Name => this["ALLTYPES_NAME"] ?? "";

    public string Description => this["ALLTYPES_DESCRIPTION"] ?? "";

    public IEnumerable<string> ListKeys => children?.Keys.AsEnumerable() ?? [];

    /// <summary>Of itself and all below it, under whatever key.</summary>
    public int TagCount =>
        (this["TAG_ADDRESS"] is null ? 0 : 1) + ListKeys.SelectMany(All).Sum(child => child.TagCount);

    public string? this[string key] =>
        values.FindLast(value => value.Key.Equals(key, StringComparison.OrdinalIgnoreCase)).Value;

    public List<ProjectNode> All(string key) => children?.GetValueOrDefault(key) ?? [];

    public void Add(string key, string value) => values.Add((key, value));

    public void Add(string key, ProjectNode child)
    {
        children ??= new(StringComparer.OrdinalIgnoreCase);
        children.TryAdd(key, []);
        children[key].Add(child);
    }

    public void TrimExcess() => values.Capacity = values.Count;

    public int? Integer(string key)
    {
        if (this[key] is not { } text)
        {
            return null;
        }

        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && number == (int)number
            ? (int)number
            : throw new NotImportableException($"Its {key} {Mistakes.Quote(text)} is no whole number.");
    }

    public bool? Flag(string key) => this[key]?.ToUpperInvariant() switch
    {
        null => null,
        "TRUE" or "1" => true,
        "FALSE" or "0" => false,
        _ => throw new NotImportableException($"Its {key} {Mistakes.Quote(this[key]!)} is neither true nor false."),
    };
}
