using System.Globalization;

namespace OpcBridge.Core.Values;

/// <summary>A value that knows its type: a scalar, an array of scalars, or (the default) none.</summary>
public readonly record struct TypedValue
{
    private readonly PointType? type;
    private readonly object? reference;

    private TypedValue(PointType type, long bits, object? reference = null)
    {
        this.type = type;
        this.reference = reference;
        Bits = bits;
    }

    public bool IsNull => type is null;

    /// <summary>That of the elements, for an array.</summary>
    public PointType Type => type ?? throw new InvalidOperationException("There is no value.");

    /// <summary>An integer, 0 or 1 for a Boolean, or the bits of a real number as a double.</summary>
    public long Bits { get; }

    public bool IsOn => Number != 0;

    public string Text => reference as string ?? "";

    /// <summary>Null for a scalar.</summary>
    public IReadOnlyList<TypedValue>? Elements => reference as TypedValue[];

    /// <summary>Whether it is one number: no Boolean, text or array.</summary>
    public bool IsNumber => reference is null && type is not (null or PointType.Boolean);

    /// <summary>0 or 1 for a Boolean, and 0 for what is no number. A 64-bit integer is rounded.</summary>
    public double Number => type switch
    {
        PointType.Float or PointType.Double => BitConverter.Int64BitsToDouble(Bits),
        PointType.UInt64 => (ulong)Bits,
        _ => Bits,
    };

    public static implicit operator TypedValue(bool value) => new(PointType.Boolean, value ? 1 : 0);

    public static implicit operator TypedValue(int value) => new(PointType.Int32, value);

    public static implicit operator TypedValue(uint value) => new(PointType.UInt32, value);

    public static implicit operator TypedValue(float value) =>
        new(PointType.Float, BitConverter.DoubleToInt64Bits(value));

    public static implicit operator TypedValue(double value) =>
        new(PointType.Double, BitConverter.DoubleToInt64Bits(value));

    // Not a conversion, which would turn the null of "condition ? value : null" into a text.
    public static TypedValue OfText(string value) => new(PointType.String, 0, value);

    public static TypedValue OfInteger(PointType type, long bits) => new(type, bits);

    public static TypedValue OfInt64(long value) => new(PointType.Int64, value);

    public static TypedValue OfUInt64(ulong value) => new(PointType.UInt64, (long)value);

    public static TypedValue OfDouble(double value) => value;

    public static TypedValue OfArray(PointType type, IEnumerable<TypedValue> elements) =>
        new(type, 0, elements.ToArray());

    /// <summary>The same scalar as another type. The caller knows that it fits.</summary>
    public TypedValue As(PointType wanted)
    {
        if (IsNull || type == wanted)
        {
            return this;
        }

        return wanted switch
        {
            PointType.Boolean => (TypedValue)IsOn,
            PointType.Float => (TypedValue)(float)Number,
            PointType.Double => (TypedValue)Number,
            PointType.String => OfText(Text),
            _ when type is not (PointType.Float or PointType.Double) => OfInteger(wanted, Bits),
            PointType.UInt64 => OfUInt64((ulong)Number),
            _ => OfInteger(wanted, (long)Number),
        };
    }

    /// <summary>Whether it is of exactly this type and, for an array, this length.</summary>
    public bool Is(PointType wanted, int? length = null) => type == wanted && Elements?.Count == length;

    public bool Equals(TypedValue other) => type == other.type && Bits == other.Bits
        && (Elements is { } own && other.Elements is { } others
            ? own.SequenceEqual(others)
            : Equals(reference, other.reference));

    public override int GetHashCode() => HashCode.Combine(type, Bits);

    public override string ToString() => type switch
    {
        null => "null",
        _ when Elements is { } elements => $"[{string.Join(", ", elements)}]",
        PointType.Boolean => IsOn ? "true" : "false",
        PointType.String => Text,
        PointType.Float => ((float)Number).ToString(CultureInfo.InvariantCulture),
        PointType.Double => Number.ToString(CultureInfo.InvariantCulture),
        PointType.UInt64 => ((ulong)Bits).ToString(CultureInfo.InvariantCulture),
        _ => Bits.ToString(CultureInfo.InvariantCulture),
    };
}
