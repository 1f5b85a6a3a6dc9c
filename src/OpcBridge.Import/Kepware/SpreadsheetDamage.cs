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

    /// <summary>Such as 41, which may have been the coil 000041. A whole address has five or six digits.</summary>
    public static bool MayHaveLostZeros(TagRow row)
    {
        var text = row[Column.Address];
        var isShortNumber = text is { Length: < 5 } and [not '0', ..] && text.All(char.IsAsciiDigit);
        return isShortNumber && !row.IsAddressIntact;
    }

    private static bool ShowsText(TagRow row)
    {
        // Some spreadsheets quote every text, so quotes say something only around what could have been a number.
        var text = row[Column.Address];
        if (!Number().IsMatch(text))
        {
            return false;
        }

        // As numbers, 000001 and 400001.10 would have lost a zero.
        var hasKeptZero = text[0] == '0' || (text.Contains('.') && text[^1] == '0');
        return row.IsAddressIntact || hasKeptZero;
    }

    [GeneratedRegex(@"^[0-9]+(\.[0-9]+)?$")]
    private static partial Regex Number();
}
