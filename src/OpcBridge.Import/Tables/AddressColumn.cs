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
        var form = given.Addresses ?? FormInHeading(heading, bare);
        if (form is null && FindAmbiguous(bare, cells) is { } doubt)
        {
            mistakes.Add(line, $"An address such as {Mistakes.Quote(doubt)} can be read in several ways. Add "
                + "--addresses reference if 40001 is the first holding register, or else --addresses decimal or hex.");
            return null;
        }

        form ??= AddressForm.Decimal;
        if ((given.FirstAddress ?? FirstAddressOf(cells, form.Value)) is { } start)
        {
            return new AddressColumn(form.Value, start);
        }

        mistakes.Add(line, "The list does not show whether its addresses start at 0 or 1. "
            + "Add --first-address 0 if they are sent as they stand, or --first-address 1 if 1 is taken off.");
        return null;
    }

    /// <summary>The table is null unless the address is a reference.</summary>
    public (string? Table, int Offset) Read(string cell)
    {
        if (Split(cell, form) is { } address && address.Number - first is >= 0 and <= ushort.MaxValue)
        {
            return (address.Table, address.Number - first);
        }

        throw new NotImportableException($"Its address {Mistakes.Quote(cell)} is no single address in range.");
    }

    /// <param name="bare">The addresses that are only digits, with no mark of their form.</param>
    private static AddressForm? FormInHeading(string heading, List<string> bare)
    {
        bool Says(string word) => heading.Contains(word, StringComparison.OrdinalIgnoreCase);

        // "Address (dec/hex)" says nothing.
        if (Says("hex") && !Says("dec"))
        {
            return AddressForm.Hex;
        }

        var saysReference = Says("reference") || Says("modicon");
        return saysReference && bare.TrueForAll(Reference().IsMatch) ? AddressForm.Reference : null;
    }

    /// <summary>An address that may well be no decimal offset, if there is one.</summary>
    private static string? FindAmbiguous(List<string> bare, List<string> cells)
    {
        // 0010 and 1A are probably hex.
        if (bare.Find(cell => cell is ['0', _, ..] || !cell.All(char.IsAsciiDigit)) is { } hex)
        {
            return hex;
        }

        // Some makers mean offset 40001 by 40001, so the digits alone do not prove a reference.
        if (bare.Find(cell => cell is ['3' or '4', _, _, _, _] || cell.Length == 6) is { } reference)
        {
            return reference;
        }

        // A list of only 10001 and the like may be of discrete inputs. And beside 0x1F, a bare 20 may be hex too.
        var mayBeInputs = bare.TrueForAll(cell => cell is ['1', _, _, _, _]);
        return mayBeInputs || cells.Exists(Hex().IsMatch) ? bare.FirstOrDefault() : null;
    }

    /// <summary>
    /// References start at 1, as in 40001, and a list that has the address 0 starts there. Null if the list shows
    /// neither, or both, as with 40000.
    /// </summary>
    private static int? FirstAddressOf(List<string> cells, AddressForm form)
    {
        var addresses = cells.Select(cell => Split(cell, form)).OfType<(string? Table, int Number)>().ToList();
        var hasZero = addresses.Exists(address => address.Number == 0);
        var areReferences = addresses.TrueForAll(address => address.Table is not null);
        if (hasZero == areReferences)
        {
            return null;
        }

        return hasZero ? 0 : 1;
    }

    private static (string? Table, int Number)? Split(string cell, AddressForm form)
    {
        var culture = CultureInfo.InvariantCulture;

        // 4x0001 is a reference in any list. 0x0001 is one only in a list of references, and is hex elsewhere.
        var mayBeReference = form == AddressForm.Reference || cell is ['1' or '3' or '4', 'x' or 'X', ..];
        if (mayBeReference && Reference().Match(cell) is { Success: true } reference)
        {
            var table = cell[0] switch { '0' => "coil", '1' => "discrete", '3' => "input", _ => "holding" };
            return (table, int.Parse(reference.Groups[1].Value, culture));
        }

        if (form == AddressForm.Reference || !cell.Any(char.IsAsciiDigit))
        {
            return null;
        }

        var hex = Hex().Match(cell);
        var digits = hex.Success ? hex.Groups["n"].Value : cell;
        var style = hex.Success || form == AddressForm.Hex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return int.TryParse(digits, style, culture, out var number) ? (null, number) : null;
    }

    [GeneratedRegex("^[0134][xX]?([0-9]{4,5})$")]
    private static partial Regex Reference();

    [GeneratedRegex("^(?:(?:0x|16#|\\$)(?<n>[0-9a-f]{1,5})|(?<n>[0-9a-f]{1,5}) ?h)$", RegexOptions.IgnoreCase)]
    private static partial Regex Hex();
}
