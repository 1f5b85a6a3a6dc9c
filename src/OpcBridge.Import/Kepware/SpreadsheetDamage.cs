using System.Text.RegularExpressions;

namespace OpcBridge.Import.Kepware;

/// <summary>Tells whether a spreadsheet has taken a list's addresses for numbers, and so dropped their zeros.</summary>
internal static partial class SpreadsheetDamage
{
    /// <param name="rows">Those whose address was in quotes are marked as intact.</param>
    public static IEnumerable<TagRow> Assess(List<TagRow> rows)
    {
        var shortened = rows.FindAll(row => MayHaveLostZeros(row) && row.Word(Column.DataType) == "BOOLEAN");

        // 101 is also a short form of the input 100001, so it alone does not outweigh a zero that was kept.
        var isIntact = rows.Exists(ShowsText) && shortened.TrueForAll(row => row[Column.Address] is ['1', _, ..]);
        return rows.Select(row => row with
        {
            IsAddressIntact = isIntact || row.IsAddressIntact || row[Column.Address].StartsWith('\''),
            LostZeros = !isIntact && shortened.Count > 0,
        });
    }

    public static bool MayHaveLostZeros(TagRow row) =>
        !row.IsAddressIntact && row[Column.Address] is { Length: < 5 } and [not '0', ..] and var text
        && text.All(char.IsAsciiDigit);

    // Some spreadsheets quote every text, so quotes say something only around what could have been a number.
    private static bool ShowsText(TagRow row) => row[Column.Address] is var text && Number().IsMatch(text)
        && (row.IsAddressIntact || text[0] == '0' || (text.Contains('.') && text[^1] == '0'));

    [GeneratedRegex(@"^[0-9]+(\.[0-9]+)?$")]
    private static partial Regex Number();
}
