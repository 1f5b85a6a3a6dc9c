using OpcBridge.Core.Values;
using OpcBridge.Ua.Types;

namespace OpcBridge.OpcUa;

/// <summary>Converts between the values of points and those of nodes.</summary>
internal static class Variants
{
    public static BuiltInType TypeOf(PointType type) => type switch
    {
        PointType.Boolean => BuiltInType.Boolean,
        PointType.Byte => BuiltInType.Byte,
        PointType.Int16 => BuiltInType.Int16,
        PointType.UInt16 => BuiltInType.UInt16,
        PointType.Int32 => BuiltInType.Int32,
        PointType.UInt32 => BuiltInType.UInt32,
        PointType.Int64 => BuiltInType.Int64,
        PointType.UInt64 => BuiltInType.UInt64,
        PointType.Float => BuiltInType.Float,
        PointType.Double => BuiltInType.Double,
        PointType.String => BuiltInType.String,
        _ => throw new ArgumentOutOfRangeException(nameof(type)),
    };

    public static Variant Of(TypedValue value) => value.IsNull ? default : value.Type switch
    {
        var type when value.Elements is { } elements => Variant.FromArray(TypeOf(type), [.. elements.Select(Of)]),
        PointType.Boolean => (Variant)value.IsOn,
        PointType.Byte => (Variant)(byte)value.Bits,
        PointType.Int16 => (Variant)(short)value.Bits,
        PointType.UInt16 => (Variant)(ushort)value.Bits,
        PointType.Int32 => (Variant)(int)value.Bits,
        PointType.UInt32 => (Variant)(uint)value.Bits,
        PointType.Int64 => (Variant)value.Bits,
        PointType.UInt64 => (Variant)(ulong)value.Bits,
        PointType.Float => (Variant)(float)value.Number,
        PointType.Double => (Variant)value.Number,
        _ => (Variant)value.Text,
    };

    /// <param name="value">Of this type, as the server has checked.</param>
    public static TypedValue ToTyped(Variant value, PointType type) => type switch
    {
        _ when value.IsArray =>
            TypedValue.OfArray(type, value.Elements.ToArray().Select(element => ToTyped(element, type))),
        PointType.Boolean => value.AsBoolean(),
        PointType.Int64 => TypedValue.OfInteger(type, value.AsInt64()),
        PointType.UInt64 => TypedValue.OfInteger(type, (long)value.AsUInt64()),
        PointType.Float => (TypedValue)value.AsFloat(),
        PointType.Double => (TypedValue)value.ToNumber()!.Value,
        PointType.String => TypedValue.OfText(value.AsString() ?? ""),
        _ => TypedValue.OfInteger(type, (long)value.ToNumber()!.Value),
    };
}
