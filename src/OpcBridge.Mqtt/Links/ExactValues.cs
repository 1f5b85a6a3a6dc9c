using OpcBridge.Core.Values;

namespace OpcBridge.Mqtt.Links;

/// <summary>Makes a point's value of a number, without wrapping, cutting or overflowing it.</summary>
internal static class ExactValues
{
    public static TypedValue? OfInteger(PointType type, Int128 number) => type switch
    {
        PointType.Float or PointType.Double => OfReal(type, (double)number),
        PointType.Byte => Within(type, number, byte.MinValue, byte.MaxValue),
        PointType.Int16 => Within(type, number, short.MinValue, short.MaxValue),
        PointType.UInt16 => Within(type, number, ushort.MinValue, ushort.MaxValue),
        PointType.Int32 => Within(type, number, int.MinValue, int.MaxValue),
        PointType.UInt32 => Within(type, number, uint.MinValue, uint.MaxValue),
        PointType.Int64 => Within(type, number, long.MinValue, long.MaxValue),
        PointType.UInt64 => Within(type, number, ulong.MinValue, ulong.MaxValue),
        _ => null,
    };

    public static TypedValue? OfReal(PointType type, double number) => type switch
    {
        PointType.Double when double.IsFinite(number) => (TypedValue)number,
        PointType.Float when float.IsFinite((float)number) => (TypedValue)(float)number,
        _ => null,
    };

    /// <summary>Null if any element is.</summary>
    public static TypedValue? OfArray(PointType type, List<TypedValue?> items) =>
        items.Contains(null) ? null : TypedValue.OfArray(type, items.Select(item => item!.Value));

    private static TypedValue? Within(PointType type, Int128 number, Int128 lowest, Int128 highest) =>
        number >= lowest && number <= highest ? TypedValue.OfInteger(type, (long)number) : null;
}
