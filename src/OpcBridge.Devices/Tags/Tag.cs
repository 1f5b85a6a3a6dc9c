using OpcBridge.Core.Values;
using OpcBridge.Devices.Modbus;

namespace OpcBridge.Devices.Tags;

/// <summary>
/// The order on the wire of the bytes A (the highest) to D. Longer and shorter values follow the same two swaps.
/// </summary>
[Flags]
public enum ByteOrder
{
    ABCD = 0,

    /// <summary>The registers are reversed.</summary>
    CDAB = 1,

    /// <summary>The two bytes of each register are swapped.</summary>
    BADC = 2,
    DCBA = CDAB | BADC,
}

/// <summary>A value in a Modbus device, as its user describes it.</summary>
/// <param name="Path">Its name, after those of its groups.</param>
public sealed record Tag(string Path, ModbusTable Table, int Offset, TagType Type)
{
    /// <summary>For one bit of a register; 0 is the lowest.</summary>
    public int? Bit { get; init; }

    /// <summary>For an integer within its registers: its lowest and its highest bit.</summary>
    public (int Low, int High)? Bits { get; init; }

    /// <summary>Whether the highest bit is the sign, and the rest the magnitude.</summary>
    public bool IsSignMagnitude { get; init; }

    /// <summary>Where it is read and confirmed, if not where it is written.</summary>
    public (ModbusTable Table, int Offset)? ShownAt { get; init; }

    /// <summary>Four in a device with wide registers.</summary>
    public int RegisterBytes { get; init; } = 2;

    public IReadOnlyList<NoValueMarker> NoValues { get; init; } = [];

    /// <summary>The only values that may be written, with their names.</summary>
    public IReadOnlyDictionary<long, string>? States { get; init; }

    /// <summary>The bytes of a string.</summary>
    public int Length { get; init; }

    /// <summary>The elements of an array.</summary>
    public int? Count { get; init; }

    public ByteOrder Order { get; init; }

    /// <summary>Whether the 32-bit halves of a 64-bit value change places too.</summary>
    public bool SwapsHalves { get; init; }

    public Scaling? Scaling { get; init; }

    /// <summary>The path of the tag that holds the power of ten by which this one is multiplied.</summary>
    public string? Exponent { get; init; }

    public string? Unit { get; init; }

    /// <summary>What may be written, and what is read as Good, after scaling.</summary>
    public (double Low, double High)? Range { get; init; }

    public bool IsWritable { get; init; }

    public bool IsReadable { get; init; } = true;

    /// <summary>Whether it keeps what was written, rather than clearing itself.</summary>
    public bool ReadsBack { get; init; } = true;

    public TimeSpan Interval { get; init; }

    public bool IsPolledOnlyIfWatched { get; init; }

    public bool IsRecorded { get; init; }

    /// <summary>How far the value must move before it is recorded again.</summary>
    public double Deadband { get; init; }

    public string? Label { get; init; }

    public string? Description { get; init; }

    public ModbusTable ReadTable => ShownAt?.Table ?? Table;

    public int ReadOffset => ShownAt?.Offset ?? Offset;

    /// <summary>Whether it has only some of the bits of its registers.</summary>
    public bool SharesRegisters => Bit is not null || Bits is not null;

    /// <summary>The bits or registers of one element.</summary>
    public int ElementSize =>
        Type == TagType.Bool
            ? 1
            : ((Type == TagType.String ? Length : Type.Width() / 8) + RegisterBytes - 1) / RegisterBytes;

    public int Size => ElementSize * (Count ?? 1);

    /// <summary>The bytes of its data on the wire.</summary>
    public int DataLength => Table.HoldsBits() ? Table.BytesFor(Size) : Size * RegisterBytes;

    /// <summary>The type that clients see.</summary>
    public PointType PointType => (Exponent is null ? Scaling?.Type ?? Type : TagType.Float64) switch
    {
        TagType.Bool => PointType.Boolean,
        TagType.Int16 => PointType.Int16,
        TagType.Uint16 or TagType.Bcd16 => PointType.UInt16,
        TagType.Int32 => PointType.Int32,
        TagType.Uint32 or TagType.Bcd32 => PointType.UInt32,
        TagType.Int48 or TagType.Int64 => PointType.Int64,
        TagType.Uint48 or TagType.Uint64 => PointType.UInt64,
        TagType.Float32 => PointType.Float,
        TagType.Float64 => PointType.Double,
        _ => PointType.String,
    };

    /// <summary>Its data on the wire for a value, or null if that does not fit.</summary>
    public byte[]? Encode(TypedValue value) => TagCodec.Encode(this, value);

    /// <summary>Whether an integer can be written as this raw value.</summary>
    public bool CanHold(long number) => (number >= 0 || Type.IsSigned())
        && TagCodec.Encode(
            this with { Scaling = null, Exponent = null, Range = null, Count = null },
            TypedValue.OfInt64(number)) is not null;
}
