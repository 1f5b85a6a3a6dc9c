using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.Mqtt.Buffering;

/// <summary>
/// Version 1 of a file of the buffer: the header, and then for each change its length, its CRC-32C and its fields.
/// </summary>
internal static class SegmentFormat
{
    private const int PrefixLength = 8;
    private const int LongestRecord = 1 << 20;
    private const byte NoValue = 0xFF;
    private const byte IsArray = 0x80;

    public static ReadOnlySpan<byte> Header => "OpcBridge MQTT buffer 1\n"u8;

    public static void Write(MemoryStream stream, in Change change)
    {
        var start = (int)stream.Position;
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(0L);
        writer.Write(change.Serial);
        writer.Write(change.Path);
        if (change.Sample is var (value, status, time))
        {
            writer.Write(time.Ticks);
            writer.Write((uint)status);
            WriteValue(writer, value);
        }

        var record = stream.GetBuffer().AsSpan(start..(int)stream.Position);
        BinaryPrimitives.WriteInt32LittleEndian(record, record.Length - PrefixLength);
        BinaryPrimitives.WriteUInt32LittleEndian(record[4..], CrcOf(record[PrefixLength..]));
    }

    /// <summary>Passes over what is cut short or damaged, and returns where the last whole record ends.</summary>
    public static int Read(byte[] bytes, Action<Change> take)
    {
        var end = 0;
        for (var position = 0; position < bytes.Length; position = Math.Max(position + 1, end))
        {
            if (LengthOfRecord(bytes.AsSpan(position)) is { } length)
            {
                using var reader = new BinaryReader(new MemoryStream(bytes, position + PrefixLength, length));
                var (serial, path) = (reader.ReadInt64(), reader.ReadString());
                take(new Change(serial, path, reader.BaseStream.Position == length ? null : ReadSample(reader)));
                end = position + PrefixLength + length;
            }
        }

        return end;
    }

    private static int? LengthOfRecord(ReadOnlySpan<byte> bytes) => bytes.Length >= PrefixLength
        && BinaryPrimitives.ReadInt32LittleEndian(bytes) is > sizeof(long) and <= LongestRecord and var length
        && length <= bytes.Length - PrefixLength
        && CrcOf(bytes.Slice(PrefixLength, length)) == BinaryPrimitives.ReadUInt32LittleEndian(bytes[4..])
            ? length
            : null;

    private static uint CrcOf(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        foreach (var value in bytes)
        {
            crc = BitOperations.Crc32C(crc, value);
        }

        return ~crc;
    }

    private static void WriteValue(BinaryWriter writer, TypedValue value)
    {
        writer.Write(value.IsNull ? NoValue : (byte)((byte)value.Type | (value.Elements is null ? 0 : IsArray)));
        if (value.Elements is { } elements)
        {
            writer.Write(elements.Count);
            elements.ToList().ForEach(element => WriteValue(writer, element));
        }
        else if (value is { IsNull: false, Type: PointType.String })
        {
            writer.Write(value.Text);
        }
        else if (!value.IsNull)
        {
            writer.Write(value.Bits);
        }
    }

    private static Sample ReadSample(BinaryReader reader)
    {
        var (time, status) = (new DateTime(reader.ReadInt64(), DateTimeKind.Utc), (Status)reader.ReadUInt32());
        return new Sample(ReadValue(reader), status, time);
    }

    private static TypedValue ReadValue(BinaryReader reader) => reader.ReadByte() switch
    {
        NoValue => default,
        >= IsArray and var type =>
            TypedValue.OfArray(
                (PointType)(type - IsArray), Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadValue(reader))),
        (byte)PointType.String => TypedValue.OfText(reader.ReadString()),
        var type => TypedValue.OfInteger((PointType)type, reader.ReadInt64()),
    };
}
