using System.Globalization;
using System.Runtime.CompilerServices;
using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Configuration.Tags;

/// <summary>The value of a <c>noValue</c> key: bit patterns in hex, and numbers in decimal.</summary>
internal sealed class NoValueList
{
    private const int Limit = 16;

    // A list is parsed once, however many tags have it through a YAML alias or a profile.
    private static readonly ConditionalWeakTable<Element, NoValueList> Parsed = [];

    private readonly List<(Setting Item, Func<Tag, NoValueMarker?> MarkerFor)> items = [];

    public static NoValueList None { get; } = new();

    /// <summary>Null if the key is not given.</summary>
    public static NoValueList? Read(Setting? setting)
    {
        if (setting is null)
        {
            return null;
        }

        return setting.IsList ? Parsed.GetValue(setting.Value, _ => ReadItems(setting)) : ReadItems(setting);
    }

    /// <summary>For a delegate that outlives the reading. A reader's lambda would keep its whole document.</summary>
    public IReadOnlyList<NoValueMarker> ForAnyTag(Tag tag) => For(tag, isOwn: false);

    /// <param name="isOwn">Whether the tag has the key itself, so that each value must suit it.</param>
    public IReadOnlyList<NoValueMarker> For(Tag tag, bool isOwn)
    {
        if (items.Count == 0)
        {
            return [];
        }

        var canHaveOne = !tag.Table.HoldsBits() && tag.Type != TagType.String;
        var markers = new List<NoValueMarker>(items.Count);
        foreach (var (item, markerFor) in items)
        {
            if (canHaveOne && markerFor(tag) is { } marker)
            {
                markers.Add(marker);
            }
            else if (isOwn)
            {
                item.Reject($"The tag {Mistakes.Quote(tag.Path)} can never hold {Mistakes.Quote(item.Text()!)}. "
                    + "Give noValue as it stands in the registers, before any scale.");
            }
        }

        return markers;
    }

    private static NoValueList ReadItems(Setting setting)
    {
        var list = new NoValueList();
        foreach (var item in setting.ItemsOrNone(Limit))
        {
            if (item.Text() is not { } text)
            {
                continue;
            }

            if (Parse(text) is { } markerFor)
            {
                list.items.Add((item, markerFor));
            }
            else if (!text.Equals("NaN", StringComparison.OrdinalIgnoreCase))
            {
                item.Reject($"noValue takes raw values, such as 0xFFFF or -32768, not {Mistakes.Quote(text)}.");
            }
        }

        return list;
    }

    private static Func<Tag, NoValueMarker?>? Parse(string text) => Setting.ParseWideInteger(text) switch
    {
        { } bits when text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) =>
            tag => NoValueMarker.OfPattern(tag, (ulong)bits),
        null when text is ['0', 'x', not 'x', ..] && text.Length - text.TrimEnd('x').Length is var open
            && Setting.ParseWideInteger(text.TrimEnd('x') + new string('0', open)) is { } bits =>
            tag => NoValueMarker.OfPattern(tag, (ulong)bits, openBits: open * 4),
        { } whole when whole >= long.MinValue && whole <= ulong.MaxValue => tag => NoValueMarker.OfInteger(tag, whole),
        _ when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number) => tag => NoValueMarker.OfNumber(tag, number),
        _ => null,
    };
}
