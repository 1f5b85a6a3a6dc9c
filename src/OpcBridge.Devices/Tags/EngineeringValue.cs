using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.Devices.Tags;

/// <summary>Converts between the number in a tag's registers and the one that clients see.</summary>
internal static class EngineeringValue
{
    /// <summary>Up to here a power of ten is exact as a double. What lies beyond is a marker or a fault.</summary>
    public const int LargestExponent = 22;

    /// <summary>How far scaling may round a value at an end of its range past that end, relative to it.</summary>
    private const double Rounding = 1e-14;

    /// <summary>As a share of the range.</summary>
    private const double FineStep = 0.01;

    public static (TypedValue Value, Status Status) FromRaw(Tag tag, TypedValue raw, int exponent)
    {
        var scaled = tag.Scaling is { } scaling ? NumberCodec.Fit(scaling.Type, scaling.FromRaw(raw.Number))
            : tag.Exponent is not null ? NumberCodec.Fit(TagType.Float64, Shift(raw.Number, exponent))
            : raw;
        return double.IsNaN(raw.Number) ? (default, Status.BadOutOfService)
            : scaled is not { } value || double.IsInfinity(raw.Number) ? (default, Status.BadOutOfRange)
            : (value, IsInRange(tag, value, Rounding) ? Status.Good : Status.UncertainEngineeringUnitsExceeded);
    }

    /// <summary>Null if the tag does not take the value.</summary>
    public static TypedValue? ToRaw(Tag tag, TypedValue value, int exponent) => tag switch
    {
        _ when !IsInRange(tag, value) => null,
        { States: { } states } when StateOf(tag, value) is not { } state || !states.ContainsKey(state) => null,
        { Scaling: { } scaling } =>
            Round(tag, scaling.ToRaw(SnapToEnds(tag, Meant(tag, value), scaling.Low, scaling.High)), exponent),
        { Exponent: not null } => Round(tag, Shift(value.Number, -exponent), exponent),
        { PointType: PointType.Int64 or PointType.UInt64 } => value,
        _ => NumberCodec.Fit(tag.Type, value.Number),
    };

    public static bool IsInRange(Tag tag, TypedValue value, double slack = 0) => tag.Range is not var (low, high)
        || (Meant(tag, value) is var number
            && number >= low - (Math.Abs(low) * slack) && number <= high + (Math.Abs(high) * slack));

    // Rounding must not carry a write out of its range. Where the steps are fine, it goes to the one inside instead.
    private static TypedValue? Round(Tag tag, double raw, int exponent)
    {
        if (NumberCodec.Fit(tag.Type, raw) is not { } nearest)
        {
            return null;
        }

        var outside = FromRaw(tag, nearest, exponent);
        if (outside.Status != Status.UncertainEngineeringUnitsExceeded || tag.Range is not var (low, high))
        {
            return nearest;
        }

        var isUp = raw > nearest.Number;
        var next = tag.Type switch
        {
            TagType.Float32 => isUp ? float.BitIncrement((float)raw) : float.BitDecrement((float)raw),
            TagType.Float64 => isUp ? double.BitIncrement(raw) : double.BitDecrement(raw),
            _ => nearest.Number + (isUp ? 1 : -1),
        };
        return NumberCodec.Fit(tag.Type, next) is { } other
            && FromRaw(tag, other, exponent) is (var inside, Status.Good)
            && Math.Abs(inside.Number - outside.Value.Number) <= (high - low) * FineStep
            ? other
            : null;
    }

    private static long? StateOf(Tag tag, TypedValue value) => tag.PointType switch
    {
        PointType.UInt64 when value.Bits < 0 => null,
        PointType.Int64 or PointType.UInt64 => value.Bits,
        _ => (long)value.Number,
    };

    // Dividing by 10 gives 230.1 where multiplying by 0.1 gives 230.10000000000002.
    private static double Shift(double number, int exponent) =>
        exponent < 0 ? number / Math.Pow(10, -exponent) : number * Math.Pow(10, exponent);

    private static double Meant(Tag tag, TypedValue value) =>
        tag.Range is var (low, high) ? SnapToEnds(tag, value.Number, low, high) : value.Number;

    // A Float cannot hold 0.1. The nearest one lies just past it, and stands for it.
    private static double SnapToEnds(Tag tag, double number, double low, double high) =>
        tag.PointType != PointType.Float || !double.IsFinite(number) ? number
        : (float)number == (float)low ? low
        : (float)number == (float)high ? high
        : number;
}
