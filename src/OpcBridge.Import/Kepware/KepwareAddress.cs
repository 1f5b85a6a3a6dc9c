using System.Globalization;
using System.Text.RegularExpressions;

namespace OpcBridge.Import.Kepware;

/// <summary>
/// An address of Kepware's Modbus drivers, such as 400101, H402102.3, 40001.20H or 40001 [4], in our terms.
/// </summary>
internal sealed partial record KepwareAddress(string Table, int Offset)
{
    public int? Bit { get; init; }

    /// <summary>The bytes of a string.</summary>
    public int? Length { get; init; }

    public bool IsLowByteFirst { get; init; }

    public int? Count { get; init; }

    public bool HoldsBits => Table is "coil" or "discrete";

    public static bool MayBeModbus(TagRow row) =>
        Syntax().IsMatch(TextOf(row)) || SpreadsheetDamage.MayHaveLostZeros(row);

    /// <param name="note">Told of a doubt that does not stop the tag.</param>
    /// <exception cref="NotImportableException">If it is no address, or is ambiguous.</exception>
    public static KepwareAddress Of(TagRow row, DeviceRules rules, Action<string> note)
    {
        var text = TextOf(row);
        var match = Syntax().Match(SpreadsheetDamage.MayHaveLostZeros(row) ? Restored(row, text, note) : text);
        if (!match.Success)
        {
            throw row.Unfit(
                Column.Address, "is no Modbus address such as 000001, 400001, 400001.3, 400001.20H or 400001 [4]");
        }

        var style = match.Groups["hex"].Success ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        int? Part(string name, NumberStyles style = NumberStyles.None)
        {
            var digits = match.Groups[name];
            if (!digits.Success)
            {
                return null;
            }

            return int.TryParse(digits.ValueSpan, style, CultureInfo.InvariantCulture, out var number)
                ? number
                : throw row.Unfit(Column.Address, "has hex digits, but does not start with H");
        }

        var table = Part("table") switch { 0 => "coil", 1 => "discrete", 3 => "input", _ => "holding" };
        var bit = Part("bit", style) - (rules.ZeroBasedBits ? 0 : 1);
        var address = new KepwareAddress(table, Part("number", style)!.Value - (rules.ZeroBased ? 1 : 0))
        {
            Bit = rules.ModiconBits ? 15 - bit : bit,
            Length = Part("length"),
            IsLowByteFirst = match.Groups["first"].Value == "L",
            Count = Part("count") * (Part("columns") ?? 1),
        };
        var isOutOfRange = address.Offset is < 0 or > ushort.MaxValue || bit is < 0 or > 15;
        var needsRegister = bit is not null || address.Length is not null;
        if (isOutOfRange || (address.HoldsBits && needsRegister))
        {
            throw row.Unfit(Column.Address, "is outside its table or its register");
        }

        if (match.Groups["columns"].Success)
        {
            note($"It had rows and columns, and is now one list of {address.Count} values.");
        }

        CheckInputOrCoil(row, text, note);

        // A decimal comma, as in 400001,1, shows that a spreadsheet has taken the address for a number.
        var mayHaveBeenNumber = style == NumberStyles.None && address.Count is null
            && (!row.IsAddressIntact || text.Contains(','));
        if (mayHaveBeenNumber && match.Groups["bit"].Value == "1")
        {
            note("Its bit may have been .10, which a spreadsheet shortens to .1. It is taken for .1; "
                + "an address in quotes is beyond doubt.");
        }

        return address;
    }

    /// <summary>10001 is the first discrete input, and also what a spreadsheet leaves of the coil 010001.</summary>
    private static void CheckInputOrCoil(TagRow row, string text, Action<string> note)
    {
        var isAmbiguous = text is ['1', _, _, _, _] && text.All(char.IsAsciiDigit);
        if (row.IsAddressIntact || !isAmbiguous)
        {
            return;
        }

        var doubt = $"may be a discrete input, or the coil 0{text} after a spreadsheet took its zero";
        if (row.Word(Column.ClientAccess) is "RW" or "READWRITE" or "WO" or "W" or "WRITEONLY")
        {
            throw row.Unfit(Column.Address, $"{doubt}. An input cannot be written. Write 10{text[1..]} or 0{text}");
        }

        if (row.LostZeros)
        {
            note($"{text} {doubt}. It is taken for the input.");
        }
    }

    private static string TextOf(TagRow row) =>
        string.Concat(row[Column.Address].Where(c => !char.IsWhiteSpace(c))).TrimStart('\'').ToUpperInvariant();

    // Kepware pads an address after its first digit, so 41 is 400001. Only a Boolean can have been the coil 000041.
    private static string Restored(TagRow row, string text, Action<string> note)
    {
        var coil = text.PadLeft(6, '0');
        var padded = text[0] + text[1..].PadLeft(5, '0');
        switch (row.Word(Column.DataType))
        {
            case "BOOLEAN":
                note($"Its address {text} is taken for the coil {coil}, whose zeros a spreadsheet has dropped."
                    + (text is ['1', _, ..] ? $" If it is the discrete input, write {padded}." : ""));
                return coil;
            case "" or "DEFAULT":
                throw row.Unfit(
                    Column.Address,
                    $"may be the coil {coil} after a spreadsheet took its zeros. Write six digits, or give its type");
            default:
                return text;
        }
    }

    [GeneratedRegex("""
        ^(?<hex>H)? (?<table>[0134]) (?<number>[0-9A-F]{1,5})
        ([.,] ((?<length>[0-9]{1,3}) (?<first>[HL]) | (?<bit>[0-9A-F]{1,2})))?
        (\[(?<count>[0-9]{1,4})\] (\[(?<columns>[0-9]{1,4})\])?)? $
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Syntax();
}
