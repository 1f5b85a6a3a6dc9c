using System.Globalization;
using System.Text.RegularExpressions;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Tables;

/// <summary>Reads addresses, in the one form and from the one start that the whole column has.</summary>
internal sealed partial class AddressColumn(AddressForm form, int first)
{
    /// <summary>Null, with a mistake that asks for a flag, if the column leaves a doubt.</summary>
    public static AddressColumn? Of(int line, string heading, List<string> cells, TableOptions given, Mistakes mistakes)
    {
        var bare = cells.FindAll(cell => cell.Any(char.IsAsciiDigit) && cell.All(char.IsAsciiHexDigit));
        bool Says(string word) => heading.Contains(word, StringComparison.OrdinalIgnoreCase);

        // Some makers mean offset 40001 by 40001, so the digits alone do not prove a reference.
        var doubt = bare.Find(cell => cell is ['0', _, ..] || !cell.All(char.IsAsciiDigit))
            ?? bare.Find(cell => cell is ['3' or '4', _, _, _, _] || cell.Length == 6)
            ?? (bare.TrueForAll(cell => cell is ['1', _, _, _, _]) || cells.Exists(Hex().IsMatch)
                ? bare.FirstOrDefault()
                : null);
        var form = given.Addresses ?? (Says("hex") && !Says("dec") ? AddressForm.Hex
            : (Says("reference") || Says("modicon")) && bare.TrueForAll(Reference().IsMatch) ? AddressForm.Reference
            : doubt is null ? AddressForm.Decimal
            : null);
        if (form is null)
        {
            mistakes.Add(line, $"An address such as {Mistakes.Quote(doubt!)} can be read in several ways. Add "
                + "--addresses reference if 40001 is the first holding register, or else --addresses decimal or hex.");
            return null;
        }

        var all = cells.Select(cell => Split(cell, form.Value)).Where(address => address is not null).ToList();
        var (hasZero, areReferences) = (all.Exists(a => a!.Value.Number == 0), all.TrueForAll(a => a?.Table != null));
        if ((given.FirstAddress ?? (areReferences == hasZero ? null : hasZero ? 0 : 1)) is { } start)
        {
            return new AddressColumn(form.Value, start);
        }

        mistakes.Add(line, "The list does not show whether its addresses start at 0 or 1. "
            + "Add --first-address 0 if they are sent as they stand, or --first-address 1 if 1 is taken off.");
        return null;
    }

    /// <summary>The table is null unless the address is a reference.</summary>
    public (string? Table, int Offset) Read(string cell) =>
        Split(cell, form) is var (table, number) && number - first is >= 0 and <= ushort.MaxValue
            ? (table, number - first)
            : throw new NotImportableException($"Its address {Mistakes.Quote(cell)} is no single address in range.");

    private static (string? Table, int Number)? Split(string cell, AddressForm form)
    {
        var culture = CultureInfo.InvariantCulture;
        if ((form == AddressForm.Reference || cell is ['1' or '3' or '4', 'x' or 'X', ..])
            && Reference().Match(cell) is { Success: true } reference)
        {
            var table = cell[0] switch { '0' => "coil", '1' => "discrete", '3' => "input", _ => "holding" };
            return (table, int.Parse(reference.Groups[1].Value, culture));
        }

        var hex = Hex().Match(cell);
        var style = hex.Success || form == AddressForm.Hex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return form != AddressForm.Reference && cell.Any(char.IsAsciiDigit)
            && int.TryParse(hex.Success ? hex.Groups["n"].Value : cell, style, culture, out var number)
            ? (null, number)
            : null;
    }

    [GeneratedRegex("^[0134][xX]?([0-9]{4,5})$")]
    private static partial Regex Reference();

    [GeneratedRegex("^(?:(?:0x|16#|\\$)(?<n>[0-9a-f]{1,5})|(?<n>[0-9a-f]{1,5}) ?h)$", RegexOptions.IgnoreCase)]
    private static partial Regex Hex();
}
