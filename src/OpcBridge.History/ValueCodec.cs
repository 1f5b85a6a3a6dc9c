using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using OpcBridge.Core.Values;

namespace OpcBridge.History;

/// <summary>
/// How the store keeps a value: as an OPC UA Variant in binary (Part 6, 5.2.2.16), for the types of points.
/// </summary>
internal static class ValueCodec
{
    private const byte ArrayFlag = 0x80;

    // By their codes.
    private static readonly PointType?[] Types =
    [
        null, PointType.Boolean, null, PointType.Byte, PointType.Int16, PointType.UInt16, PointType.Int32,
        PointType.UInt32, PointType.Int64, PointType.UInt64, PointType.Float, PointType.Double, PointType.String,
    ];

    /// <summary>Writes nothing if there is no value.</summary>
    public static void Encode(TypedValue value, IBufferWriter<byte> bytes)
    {
        if (value.IsNull)
        {
            return;
        }

        var code = Array.IndexOf(Types, value.Type);
        if (value.Elements is not { } elements)
        {
            WriteInteger(bytes, code, sizeof(byte));
            WriteScalar(bytes, value);
            return;
        }

        WriteInteger(bytes, code | ArrayFlag, sizeof(byte));
        WriteInteger(bytes, elements.Count, sizeof(int));
        for (var i = 0; i < elements.Count; i++)
        {
            WriteScalar(bytes, elements[i]);
        }
    }

    /// <exception cref="FormatException">The store is damaged.</exception>
    public static TypedValue Decode(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            var code = reader.ReadByte();
            var type = Types.ElementAtOrDefault(code & ~ArrayFlag)
                ?? throw new FormatException("A value is of no known type.");
            return code < ArrayFlag
                ? Read(reader, type)
                : TypedValue.OfArray(type, Enumerable.Range(0, ReadLength(reader)).Select(_ => Read(reader, type)));
        }
        catch (EndOfStreamException e)
        {
            throw new FormatException("A value is cut short.", e);
        }
    }

    private static void WriteScalar(IBufferWriter<byte> bytes, TypedValue value)
    {
        if (value.Type == PointType.String)
        {
            WriteInteger(bytes, Encoding.UTF8.GetByteCount(value.Text), sizeof(int));
            Encoding.UTF8.GetBytes(value.Text, bytes);
            return;
        }

        var bits = value.Type == PointType.Float ? BitConverter.SingleToInt32Bits((float)value.Number) : value.Bits;
        WriteInteger(bytes, bits, SizeOf(value.Type));
    }

    private static void WriteInteger(IBufferWriter<byte> bytes, long bits, int size)
    {
        BinaryPrimitives.WriteInt64LittleEndian(bytes.GetSpan(sizeof(long)), bits);
        bytes.Advance(size);
    }

    private static int SizeOf(PointType type) => type switch
    {
        PointType.Boolean or PointType.Byte => 1,
        PointType.Int16 or PointType.UInt16 => 2,
        PointType.Int32 or PointType.UInt32 or PointType.Float => 4,
        _ => 8,
    };

    private static TypedValue Read(BinaryReader reader, PointType type) => type switch
    {
        PointType.Boolean => reader.ReadBoolean(),
        PointType.Byte => TypedValue.OfInteger(type, reader.ReadByte()),
        PointType.Int16 => TypedValue.OfInteger(type, reader.ReadInt16()),
        PointType.UInt16 => TypedValue.OfInteger(type, reader.ReadUInt16()),
        PointType.Int32 => TypedValue.OfInteger(type, reader.ReadInt32()),
        PointType.UInt32 => TypedValue.OfInteger(type, reader.ReadUInt32()),
        PointType.Float => (TypedValue)reader.ReadSingle(),
        PointType.Double => (TypedValue)reader.ReadDouble(),
        PointType.String => TypedValue.OfText(Encoding.UTF8.GetString(reader.ReadBytes(ReadLength(reader)))),
        _ => TypedValue.OfInteger(type, reader.ReadInt64()),
    };

    // -1 stands for null, which is shown as empty.
    private static int ReadLength(BinaryReader reader) =>
        reader.ReadInt32() is var length && length >= -1
            && length <= reader.BaseStream.Length - reader.BaseStream.Position
            ? Math.Max(length, 0)
            : throw new FormatException("A length reaches past the end of its value.");
}
