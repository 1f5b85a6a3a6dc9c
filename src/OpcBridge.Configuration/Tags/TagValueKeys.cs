using OpcBridge.Configuration.Yaml;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Configuration.Tags;

/// <summary>Reads the keys that say what a tag's bits mean.</summary>
internal static class TagValueKeys
{
    /// <summary>Null for a scale by another tag.</summary>
    public static Scaling? ReadScaling(Setting? setting)
    {
        if (setting?.HasKey("exponent") == true)
        {
            return null;
        }

        if (setting is not { HasKeys: true })
        {
            var factor = setting?.Number();
            if (factor == 0)
            {
                setting!.Reject("scale cannot be 0.");
            }

            return factor is { } given and not 0 ? Scaling.ByFactor(given) : null;
        }

        var scale = setting.Section("a scale")!;
        var (raw, to) = (scale.Require("raw", "[0, 4095]")?.Pair(), scale.Require("to", "[0, 10]")?.Pair());
        var (curve, clamp) = (scale["curve"]?.Choice<Curve>(), scale["clamp"]?.Choice<Clamp>());
        var type = scale["type"]?.Choice(
            [.. Enum.GetValues<TagType>().Where(IsPlainNumber).Select(number => (Setting.NameOf(number), number))]);
        scale.Finish();
        return raw is var (rawLow, rawHigh) && to is var (low, high)
            ? new Scaling(rawLow, rawHigh, low, high)
            {
                Curve = curve ?? default,
                Clamp = clamp ?? default,
                Type = type ?? TagType.Float64,
            }
            : null;
    }

    /// <summary>The key of a scale that names another tag, if it has one.</summary>
    public static Setting? ReadExponent(Setting? setting)
    {
        var scale = setting?.HasKey("exponent") == true ? setting.Section("a scale by an exponent") : null;
        var exponent = scale?["exponent"];
        scale?.Finish();
        return exponent;
    }

    public static (int Low, int High)? ReadBits(Setting? setting)
    {
        List<int?> ends = setting?.IsList == true ? [.. setting.Items(2).Select(item => item.Integer(0, 63))] : [0];
        if (setting is not null && ends is [not null])
        {
            setting.Reject("bits takes the lowest and the highest, such as [8, 15]. For a bool, use bit.");
        }

        return ends is [{ } low, { } high] ? (low, high) : null;
    }

    private static bool IsPlainNumber(TagType type) =>
        type is >= TagType.Int16 and <= TagType.Float64 and not (TagType.Int48 or TagType.Uint48);
}
