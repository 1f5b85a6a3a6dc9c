using System.Globalization;

namespace OpcBridge.Import.Kepware;

/// <summary>The tags of a project's device, with its nested groups flattened into names as in a tag list.</summary>
internal sealed class ProjectTags
{
    private const int DefaultType = -1;
    private const int FirstArrayType = 20;

    private static readonly string[] TypeNames =
        [
            "String", "Boolean", "Char", "Byte", "Short", "Word", "Long", "DWord", "Float", "Double", "BCD", "LBCD",
            "Date", "LLong", "QWord",
        ];

    public ProjectTags(ProjectNode device) => Collect(device, "");

    public List<TagRow> Rows { get; } = [];

    public Dictionary<string, string> GroupDescriptions { get; } = [];

    public List<(int Line, string Name)> EmptyGroups { get; } = [];

    private static TagRow RowOf(ProjectNode tag, string prefix)
    {
        string Cell(string key) => tag[$"TAG_{key}"] ?? "";
        return TagRow.Of(tag.Line, new Dictionary<Column, string>
        {
            [Column.TagName] = prefix + tag.Name,
            [Column.Description] = tag.Description,
            [Column.Address] = Cell("ADDRESS"),
            [Column.DataType] = TypeName(Cell("DATA_TYPE")),
            [Column.ClientAccess] = WordFor(Cell("READ_WRITE_ACCESS"), ["RO", "R/W"]),
            [Column.ScanRate] = Cell("SCAN_RATE_MILLISECONDS"),
            [Column.Scaling] = WordFor(Cell("SCALING_TYPE"), ["None", "Linear", "Square Root"]),
            [Column.RawLow] = Cell("SCALING_RAW_LOW"),
            [Column.RawHigh] = Cell("SCALING_RAW_HIGH"),
            [Column.ScaledLow] = Cell("SCALING_SCALED_LOW"),
            [Column.ScaledHigh] = Cell("SCALING_SCALED_HIGH"),
            [Column.ScaledDataType] = TypeName(Cell("SCALING_SCALED_DATA_TYPE")),
            [Column.ClampLow] = Cell("SCALING_CLAMP_LOW"),
            [Column.ClampHigh] = Cell("SCALING_CLAMP_HIGH"),
            [Column.NegateValue] = Cell("SCALING_NEGATE_VALUE"),
            [Column.EngUnits] = Cell("SCALING_UNITS"),
        });
    }

    /// <summary>An unknown code stays as it is, to be named in the note on it.</summary>
    private static string WordFor(string code, string[] words) =>
        int.TryParse(code, CultureInfo.InvariantCulture, out var index)
            ? words.ElementAtOrDefault(index) ?? code
            : code;

    public static string TypeName(string code)
    {
        if (!int.TryParse(code, CultureInfo.InvariantCulture, out var index))
        {
            return code;
        }

        if (index == DefaultType)
        {
            return "Default";
        }

        return TypeNames.ElementAtOrDefault(index - FirstArrayType) is { } element
            ? $"{element} Array"
            : WordFor(code, TypeNames);
    }

    private void Collect(ProjectNode parent, string prefix)
    {
        Rows.AddRange(parent.All("tags").Select(tag => RowOf(tag, prefix)));
        foreach (var group in parent.All("tag_groups"))
        {
            var path = prefix + group.Name;
            var before = Rows.Count;
            GroupDescriptions[path] = group.Description;
            Collect(group, $"{path}.");
            if (Rows.Count == before)
            {
                EmptyGroups.Add((group.Line, path));
            }
        }
    }
}
