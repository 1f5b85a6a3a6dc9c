using System.Globalization;
using System.Text.RegularExpressions;

namespace OpcBridge.Import.Ignition;

/// <summary>An address of Ignition's Modbus driver, such as <c>[Meter]3.HRF1</c>.</summary>
internal sealed partial record ItemPath(
    string Text, string Device, int? Unit, string Table, string Type, int Number, int? Bit, int? Length)
{
    public static ItemPath Of(ExportedTag tag)
    {
        if (tag["valueSource"]?.ToUpperInvariant() != "OPC")
        {
            throw new NotImportableException($"It reads no device: its source is {tag["valueSource"] ?? "memory"}.");
        }

        if (tag["opcServer"]?.Replace('-', ' ').ToUpperInvariant() is not (null or "IGNITION OPC UA SERVER"))
        {
            throw tag.Unfit("opcServer", "is not Ignition's own");
        }

        if (Form().Match(tag["opcItemPath"]?.Trim() ?? "") is not { Success: true, Groups: var parts })
        {
            throw tag.Unfit("opcItemPath", "is no Modbus address. A name from an address map cannot be resolved");
        }

        int? Part(string name) =>
            parts[name].Success ? int.Parse(parts[name].Value, CultureInfo.InvariantCulture) : null;
        var table = parts["table"].Value.ToUpperInvariant() switch
        {
            "C" => "coil",
            "DI" => "discrete",
            "IR" => "input",
            _ => "holding",
        };
        var unit = Part("unit");
        var bit = Part("bit");
        var length = Part("length");
        var holdsBits = table is "coil" or "discrete";
        var type = parts["type"].Value.ToUpperInvariant() switch
        {
            "" => holdsBits || bit is not null ? "bool" : "int16",
            "US" => bit is null ? "uint16" : "bool",
            "I" => "int32",
            "UI" => "uint32",
            "I_64" => "int64",
            "UI_64" => "uint64",
            "F" => "float32",
            "D" => "float64",
            "BCD" => "bcd16",
            "BCD_32" => "bcd32",
            _ => "string",
        };
        var bitFits = bit is null || (!holdsBits && type == "bool");
        var lengthFits = (type == "string") == length.HasValue;
        if (!bitFits || !lengthFits || unit > byte.MaxValue)
        {
            throw tag.Unfit("opcItemPath", "has a unit, a bit or a length that does not fit");
        }

        return new(parts["item"].Value, parts["device"].Value, unit, table, type, Part("n")!.Value, bit, length);
    }

    // The longest designator comes first: HRI_641 is an int64 at 1.
    [GeneratedRegex(
        @"^(?:ns=1;s=)?(?<item>\[(?<device>[^\]]+)\](?:(?<unit>[0-9]{1,3})\.)?"
            + @"(?:(?<table>C|DI)|(?<table>HR|IR)(?<type>BCD_32|UI_64|I_64|BCD|US|UI|I|F|D|S)?)"
            + @"(?<n>[0-9]{1,6})(?:\.(?<bit>[0-9]{1,2})|:(?<length>[0-9]{1,4}))?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Form();
}
