using System.Text.RegularExpressions;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Tables;

/// <summary>The words that makers use for types and tables. One with two meanings, such as INT, is not here.</summary>
public static partial class CellWords
{
    private static readonly Dictionary<string, string[]> Spellings = new()
    {
        ["bool"] = ["boolean", "bit"],
        ["int16"] = ["s16", "i16", "sint16", "int16s", "short", "signed16", "signedshort", "signedint16"],
        ["uint16"] = ["u16", "int16u", "word", "ushort", "unsigned16", "unsignedshort", "unsignedint16"],
        ["int32"] = ["s32", "i32", "sint32", "int32s", "dint", "signed32", "signedint32"],
        ["uint32"] = ["u32", "int32u", "dword", "udint", "unsigned32", "unsignedint32"],
        ["int64"] = ["s64", "i64", "sint64", "lint", "signed64"],
        ["uint64"] = ["u64", "int64u", "qword", "ulint", "unsigned64"],
        ["float32"] = ["f32", "float", "real", "real32", "single"],
        ["float64"] = ["f64", "double", "lreal", "real64"],
        ["bcd16"] = [],
        ["bcd32"] = [],
    };

    public static IEnumerable<string> Types => Spellings.Keys;

    internal static string? TypeOf(string cell)
    {
        var word = string.Concat(cell.Where(c => c is not (' ' or '_' or '-'))).ToLowerInvariant();
        return Spellings.FirstOrDefault(type => type.Key == word || type.Value.Contains(word)).Key;
    }

    internal static string? TableOf(string cell) => Headings.Word(cell).TrimEnd('s') switch
    {
        "coil" or "0x" => "coil",
        "discrete" or "discreteinput" or "di" or "1x" => "discrete",
        "input" or "inputregister" or "ir" or "3x" => "input",
        "holding" or "holdingregister" or "hr" or "4x" => "holding",
        _ => null,
    };

    /// <summary>The table that function codes such as "03/06/16" read.</summary>
    internal static string TableOfFunctions(string cell)
    {
        if (TableOf(cell) is { } named)
        {
            return named;
        }

        var tables = Code().Matches(cell).Select(code => code.Groups[1].Value)
            .Select(code => code switch { "1" => "coil", "2" => "discrete", "3" => "holding", _ => "input" })
            .Distinct().Order().ToList();

        // "03/04" is a device that answers both functions from the same registers.
        return tables is [_] or ["holding", "input"]
            ? tables[0]
            : throw new NotImportableException($"Its function code {Mistakes.Quote(cell)} names no one way to read.");
    }

    [GeneratedRegex("(?<![0-9])0*([1-4])(?![0-9x])")]
    private static partial Regex Code();
}
