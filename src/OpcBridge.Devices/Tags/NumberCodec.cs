using OpcBridge.Core.Values;

namespace OpcBridge.Devices.Tags;

/// <summary>
/// Converts between numbers and their bits, with the highest byte first. Nothing is ever wrapped or cut.
/// A 48-bit integer counts as a 64-bit one here, which its <see cref="BitField"/> narrows.
/// </summary>
internal static class NumberCodec
{
    /// <summary>Null for BCD with a digit over nine.</summary>
    public static TypedValue? FromBits(TagType type, ulong bits) => type switch
    {
        TagType.Int16 => TypedValue.OfDouble((short)bits),
        TagType.Int32 => TypedValue.OfDouble((int)bits),
        TagType.Int48 or TagType.Int64 => TypedValue.OfInt64((long)bits),
        TagType.Uint48 or TagType.Uint64 => TypedValue.OfUInt64(bits),
        TagType.Float32 => TypedValue.OfDouble(BitConverter.UInt32BitsToSingle((uint)bits)),
        TagType.Float64 => TypedValue.OfDouble(BitConverter.UInt64BitsToDouble(bits)),
        TagType.Bcd16 or TagType.Bcd32 => FromBcd(bits),
        _ => TypedValue.OfDouble(bits),
    };

    /// <param name="value">One that <see cref="Fit"/> has given.</param>
    public static ulong ToBits(TagType type, TypedValue value) => type switch
    {
        >= TagType.Int48 and <= TagType.Uint64 => (ulong)value.Bits,
        TagType.Float32 => BitConverter.SingleToUInt32Bits((float)value.Number),
        TagType.Float64 => BitConverter.DoubleToUInt64Bits(value.Number),
        TagType.Bcd16 or TagType.Bcd32 => Rebase((ulong)value.Number, from: 10, to: 16)!.Value,
        _ => (ulong)(long)value.Number,
    };

    /// <summary>The nearest value of a type, or null if the number is outside it or is no number.</summary>
    public static TypedValue? Fit(TagType type, double number)
    {
        var whole = Math.Round(number, MidpointRounding.AwayFromZero);
        return type switch
        {
            TagType.Float64 when double.IsFinite(number) => TypedValue.OfDouble(number),
            TagType.Float32 when float.IsFinite((float)number) => TypedValue.OfDouble((float)number),

            // As doubles, the largest 64-bit integers are one past their types.
            TagType.Int48 or TagType.Int64 when whole >= long.MinValue && whole < long.MaxValue =>
                TypedValue.OfInt64((long)whole),
            TagType.Uint48 or TagType.Uint64 when whole >= 0 && whole < ulong.MaxValue =>
                TypedValue.OfUInt64((ulong)whole),
            TagType.Int16 when whole is >= short.MinValue and <= short.MaxValue => TypedValue.OfDouble(whole),
            TagType.Uint16 when whole is >= 0 and <= ushort.MaxValue => TypedValue.OfDouble(whole),
            TagType.Int32 when whole is >= int.MinValue and <= int.MaxValue => TypedValue.OfDouble(whole),
            TagType.Uint32 when whole is >= 0 and <= uint.MaxValue => TypedValue.OfDouble(whole),
            TagType.Bcd16 when whole is >= 0 and <= 9999 => TypedValue.OfDouble(whole),
            TagType.Bcd32 when whole is >= 0 and <= 99_999_999 => TypedValue.OfDouble(whole),
            _ => null,
        };
    }

    private static TypedValue? FromBcd(ulong bits) =>
        Rebase(bits, from: 16, to: 10) is { } number ? TypedValue.OfDouble(number) : null;

    private static ulong? Rebase(ulong number, uint from, uint to)
    {
        var result = 0UL;
        for (var weight = 1UL; number > 0; number /= from, weight *= to)
        {
            if (number % from > 9)
            {
                return null;
            }

            result += number % from * weight;
        }

        return result;
    }
}
