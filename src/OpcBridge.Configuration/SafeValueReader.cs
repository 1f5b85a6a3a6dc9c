using System.Globalization;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Points;

namespace OpcBridge.Configuration;

/// <summary>Reads a value of the type that a client would write to a point.</summary>
internal static class SafeValueReader
{
    /// <summary>Null if there is a mistake.</summary>
    public static TypedValue? Read(Setting setting, Point point)
    {
        if (point.Tag?.Count is not { } count)
        {
            return ReadScalar(setting, point.Type);
        }

        List<TypedValue?> items = [.. setting.Items(count).Select(item => ReadScalar(item, point.Type))];
        if (items.Count > 0 && items.Count < count)
        {
            setting.Reject($"{setting.Key} is an array, and takes a list of {count} values.");
        }

        if (items.Count != count || items.Contains(null))
        {
            return null;
        }

        return TypedValue.OfArray(point.Type, items.Select(item => item!.Value));
    }

    private static TypedValue? ReadScalar(Setting setting, PointType type) => type switch
    {
        PointType.Boolean => (TypedValue?)setting.Flag(),
        PointType.String => ReadText(setting),
        PointType.Double => (TypedValue?)setting.Number(),
        PointType.Float => ReadFloat(setting),
        PointType.Byte => ReadInteger(setting, type, byte.MinValue, byte.MaxValue),
        PointType.Int16 => ReadInteger(setting, type, short.MinValue, short.MaxValue),
        PointType.UInt16 => ReadInteger(setting, type, ushort.MinValue, ushort.MaxValue),
        PointType.Int32 => ReadInteger(setting, type, int.MinValue, int.MaxValue),
        PointType.UInt32 => ReadInteger(setting, type, uint.MinValue, uint.MaxValue),
        PointType.Int64 => ReadInteger(setting, type, long.MinValue, long.MaxValue),
        _ => ReadInteger(setting, type, ulong.MinValue, ulong.MaxValue),
    };

    private static TypedValue? ReadText(Setting setting)
    {
        if (setting.ExactText() is not { } text)
        {
            return null;
        }

        return TypedValue.OfText(text);
    }

    private static TypedValue? ReadFloat(Setting setting)
    {
        if (setting.Number() is not { } number)
        {
            return null;
        }

        if (float.IsFinite((float)number))
        {
            return (TypedValue)(float)number;
        }

        setting.Reject($"{setting.Key} is a Float, which cannot hold {number.ToString(CultureInfo.InvariantCulture)}.");
        return null;
    }

    private static TypedValue? ReadInteger(Setting setting, PointType type, Int128 lowest, Int128 highest)
    {
        if (setting.WideInteger(lowest, highest) is not { } number)
        {
            return null;
        }

        return TypedValue.OfInteger(type, (long)number);
    }
}
