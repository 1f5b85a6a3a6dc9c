using System.Globalization;
using System.Text;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Kepware;

/// <summary>The columns of a tag list, by their headings without the spaces.</summary>
internal enum Column
{
    TagName,
    Address,
    DataType,
    RespectDataType,
    ClientAccess,
    ScanRate,
    Scaling,
    RawLow,
    RawHigh,
    ScaledLow,
    ScaledHigh,
    ScaledDataType,
    ClampLow,
    ClampHigh,
    EngUnits,
    Description,
    NegateValue,
}

/// <summary>A Kepware tag in the words of a tag list, which a project's tags are put into as well.</summary>
/// <param name="Cells">By <see cref="Column"/>.</param>
public sealed record TagRow(int Line, string?[] Cells)
{
    private static readonly int ColumnCount = Enum.GetValues<Column>().Length;

    public string Name => this[Column.TagName];

    /// <summary>The file's decimal mark; null if nothing in the file shows it.</summary>
    public char? DecimalMark { get; init; } = '.';

    /// <summary>Whether the file shows that a spreadsheet has taken its addresses for numbers.</summary>
    public bool LostZeros { get; init; }

    /// <summary>Whether it is ruled out that a spreadsheet has taken this address for a number.</summary>
    public bool IsAddressIntact { get; init; } = true;

    /// <summary>
    /// Outside names and free text, the full-width forms of an East Asian keyboard count as plain ones.
    /// </summary>
    internal string this[Column column]
    {
        get
        {
            var cell = Cells[(int)column] ?? "";
            var isFreeText = column is Column.TagName or Column.Description or Column.EngUnits;
            return isFreeText || Ascii.IsValid(cell) ? cell : string.Concat(cell.Select(HalfWidth));
        }
    }

    internal static TagRow Of(int line, IEnumerable<KeyValuePair<Column, string>> given)
    {
        var cells = new string?[ColumnCount];
        foreach (var (column, cell) in given)
        {
            cells[(int)column] = cell;
        }

        return new TagRow(line, cells);
    }

    /// <summary>Without what people vary: letter case, spaces and punctuation.</summary>
    public static string Bare(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    internal string Word(Column column) => Bare(this[column]) is { Length: > 0 } word ? word : this[column];

    internal bool Flag(Column column) => Word(column) switch
    {
        "" or "FALSE" or "NO" or "N" or "OFF" => false,
        "TRUE" or "YES" or "Y" or "ON" => true,
        _ => WrittenNumber.Parse(this[column].Replace(',', '.'), '.') switch
        {
            0 => false,
            1 => true,
            _ => throw Unfit(column, "is neither 0 nor 1"),
        },
    };

    /// <summary>Null if the cell is empty.</summary>
    internal double? Number(Column column)
    {
        var text = this[column];
        if (text.Length == 0)
        {
            return null;
        }

        if (text.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            && uint.TryParse(text.AsSpan(2), NumberStyles.AllowHexSpecifier, null, out var hex))
        {
            return hex;
        }

        var mark = WrittenNumber.DecimalMarkOf(text) ?? DecimalMark;
        if (mark is null && text.AsSpan().ContainsAny('.', ','))
        {
            throw Unfit(
                column,
                "may have a decimal mark or a thousands separator. "
                    + "Write it with no separator, or with a fourth decimal");
        }

        return WrittenNumber.Parse(text, mark ?? '.') ?? throw Unfit(column, "is no number");
    }

    internal NotImportableException Unfit(Column column, string problem)
    {
        var heading = string.Concat(column.ToString().Select(c => char.IsUpper(c) ? $" {c}" : $"{c}")).TrimStart();
        return new NotImportableException($"Its {heading} {Mistakes.Quote(this[column])} {problem}.");
    }

    private static char HalfWidth(char c) => c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - '\uFF01' + '!') : c;
}
