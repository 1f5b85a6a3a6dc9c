using System.Net;
using System.Text.RegularExpressions;
using OpcBridge.Configuration;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Plant.Sources.Modules.Checking;

/// <summary>Values that are valid, but look like a slip of the finger. Each kind is named once for a module.</summary>
internal static partial class SlipWarnings
{
    private static readonly int[] UsualRates =
    [
        300, 600, 1200, 1800, 2400, 4800, 7200, 9600, 14_400, 19_200, 28_800, 38_400, 56_000, 57_600, 76_800, 115_200,
        128_000, 187_500, 230_400, 250_000, 256_000, 460_800, 500_000, 921_600, 1_000_000, 1_500_000, 2_000_000,
        3_000_000, 4_000_000,
    ];

    public static IEnumerable<string?> Of(BusConfig bus) =>
    [
        bus.Port.Kind == PortKind.Serial ? OfComPort(bus) : OfHost(bus),
        .. bus.Modules.Select(module => module.Station.Line.BaudRate).Except(UsualRates)
            .Select(rate => $"{bus.Name} runs at {rate} baud, which is no usual rate. Did you mean {Likely(rate)}?"),
        .. bus.Modules.SelectMany(module => OfTags(bus, module)),
    ];

    // A zero too many or too few is likelier than the nearest rate.
    private static int Likely(int rate) => UsualRates.MinBy(
        usual => usual * 10 == rate || usual == rate * 10 ? 0 : Math.Abs(usual - rate));

    private static string? OfComPort(BusConfig bus) =>
        ComPort().Match(Path.GetFileName(bus.Port.Text)) is { Success: true } match && bus.Port.Text != match.Value
            ? $"{bus.Name}'s port '{match.Value}' is taken for a file. Did you mean COM{match.Groups[1].Value}?"
            : null;

    private static string? OfHost(BusConfig bus) => DottedAddress.HostIn(bus.Port.Text) switch
    {
        var host when !DottedAddress.IsNumeric(host) || DottedAddress.InDecimal(host) == host => null,
        var host when DottedAddress.InDecimal(host) is { } meant =>
            $"{bus.Name}'s host {host} has leading zeros, and is taken for {ReadingOf(host)}. Write {meant}.",
        var host => $"{bus.Name}'s host {host} is not four numbers up to 255, and is taken for {ReadingOf(host)}. "
            + "Check the address.",
    };

    private static string ReadingOf(string host) => IPAddress.TryParse(host, out var read) ? $"{read}" : "a name";

    private static IEnumerable<string> OfTags(BusConfig bus, ModuleConfig module)
    {
        var tags = module.Options.Profile?.Tags ?? [];
        string?[] slips =
        [
            OfOverlap(tags),
            tags.Select(OfRange).FirstOrDefault(slip => slip is not null),
            tags.Select(OfRawEnds).FirstOrDefault(slip => slip is not null),
            OfCopy(bus, module, tags),
        ];
        return slips.OfType<string>().Select(slip => $"{bus.Name}.{module.Name}{slip}");
    }

    // Modules may divide one device's tags among them. The same tags twice are a copy whose address was not changed.
    private static string? OfCopy(BusConfig bus, ModuleConfig module, IReadOnlyList<Tag> tags)
    {
        static IEnumerable<(string, ModbusTable, int)> PlacesOf(ModuleConfig one) =>
            (one.Options.Profile?.Tags ?? []).Select(tag => (tag.Path, tag.Table, tag.Offset));
        var original = bus.Modules
            .TakeWhile(other => !ReferenceEquals(other, module))
            .Where(other => other.Options.Address == module.Options.Address && tags.Count > 0)
            .FirstOrDefault(other => PlacesOf(other).SequenceEqual(PlacesOf(module)));
        return original is null ? null : $" has the address and the tags of {original.Name}. Check address.";
    }

    private static string? OfOverlap(IReadOnlyList<Tag> tags)
    {
        var wide = tags.Where(tag => tag is { ElementSize: > 1, Type: not TagType.String })
            .OrderBy(tag => (tag.Table, tag.Offset)).ToList();
        foreach (var (first, second) in wide.Zip(wide.Skip(1)))
        {
            // A tag that lies wholly within another is a common second view of it.
            var end = first.Offset + first.Size;
            var startsWithin = first.Table == second.Table && first.Offset < second.Offset && second.Offset < end;
            if (startsWithin && second.Offset + second.Size > end)
            {
                return $".{second.Path} starts within {first.Path}, which takes {first.Size} registers. "
                    + $"Did you mean offset {end}?";
            }
        }

        return null;
    }

    private static string? OfRange(Tag tag)
    {
        if (tag is not { Range: var (low, high), Exponent: null, Scaling: null or { Curve: Curve.Linear } }
            || EndsOf(tag) is not var (rawLeast, rawMost))
        {
            return null;
        }

        var least = Math.Min(Scaled(tag, rawLeast), Scaled(tag, rawMost));
        var most = Math.Max(Scaled(tag, rawLeast), Scaled(tag, rawMost));

        // Scaled ends are rounded, so there only a range that is wholly out of reach counts.
        var isOutOfReach = tag.Scaling is null ? low < least || high > most : high < least || low > most;
        return isOutOfReach
            ? $".{tag.Path} has the range [{low}, {high}], but its type reaches only {least} to {most}. Check type."
            : null;
    }

    private static double Scaled(Tag tag, double raw) => tag.Scaling is { } scale
        ? scale.Low + ((raw - scale.RawLow) * (scale.High - scale.Low) / (scale.RawHigh - scale.RawLow))
        : raw;

    private static string? OfRawEnds(Tag tag)
    {
        if (tag.Scaling is not { IsSpan: true } scale || EndsOf(tag) is not var (least, most))
        {
            return null;
        }

        // One past the end is usual, as in raw: [0, 65536].
        var fits = Math.Min(scale.RawLow, scale.RawHigh) >= least && Math.Max(scale.RawLow, scale.RawHigh) <= most + 1;
        return fits
            ? null
            : $".{tag.Path} has raw: [{scale.RawLow}, {scale.RawHigh}], but its type holds only {least} to {most}. "
                + "Check raw and type.";
    }

    private static (double Least, double Most)? EndsOf(Tag tag)
    {
        var values = Math.Pow(2, tag.Bits is var (low, high) ? high - low + 1 : tag.Type.Width());
        return tag.Type switch
        {
            TagType.Bcd16 => (0, 9999),
            TagType.Bcd32 => (0, 99_999_999),
            var type when type.IsSigned() => (-values / 2, (values / 2) - 1),
            var type when type.IsInteger() => (0, values - 1),
            _ => null,
        };
    }

    [GeneratedRegex(@"^\s*COM[\s_:-]*([0-9]+)[\s:]*$", RegexOptions.IgnoreCase)]
    private static partial Regex ComPort();
}
