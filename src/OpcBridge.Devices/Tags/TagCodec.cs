using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Modbus;

namespace OpcBridge.Devices.Tags;

/// <summary>
/// Converts between a tag's value and its data on the wire: whole registers, or bits packed from the lowest.
/// </summary>
internal static class TagCodec
{
    /// <param name="exponent">The value of the tag that <see cref="Tag.Exponent"/> names.</param>
    public static (TypedValue Value, Status Status) Decode(Tag tag, ReadOnlySpan<byte> data, int exponent = 0)
    {
        if (tag.Count is not { } count)
        {
            return DecodeElement(tag, data, 0, exponent);
        }

        var (items, worst) = (new TypedValue[count], Status.Good);
        for (var i = 0; i < count; i++)
        {
            (items[i], var status) = DecodeElement(tag, data, i, exponent);
            worst = status == Status.Good ? worst : status;
            if (worst is not (Status.Good or Status.UncertainEngineeringUnitsExceeded))
            {
                return (default, worst);
            }
        }

        return (TypedValue.OfArray(tag.PointType, items.Select(item => item.As(tag.PointType))), worst);
    }

    /// <summary>Null if the value does not fit. Bits of its registers that the tag does not have are zero.</summary>
    public static byte[]? Encode(Tag tag, TypedValue value, int exponent = 0)
    {
        var (data, items) = (new byte[tag.DataLength], value.Elements ?? [value]);
        return items.Count == (tag.Count ?? 1)
            && items.Index().All(item => TryEncodeElement(tag, item.Item, data, item.Index, exponent))
            ? data
            : null;
    }

    /// <summary>For a tag that shares its registers: its own bits, as they lie on the wire.</summary>
    public static byte[] MaskOf(Tag tag)
    {
        var mask = new byte[tag.DataLength];
        WriteRegisters(tag, BitField.Of(tag).Mask, mask);
        return mask;
    }

    /// <summary>For a tag that shares its registers: whether all of them together say "no value".</summary>
    public static bool AreAllVoid(Tag tag, ReadOnlySpan<byte> data)
    {
        var registers = ReadRegisters(tag, data);
        return MarkersOfAllBits(tag).Any(marker => marker.Matches(registers));
    }

    /// <summary>For a tag that shares its registers: the markers that take in its neighbours' bits.</summary>
    public static IEnumerable<NoValueMarker> MarkersOfAllBits(Tag tag) =>
        tag.NoValues.Where(marker => (marker.Mask & ~BitField.Of(tag).Mask) != 0);

    private static (TypedValue, Status) DecodeElement(Tag tag, ReadOnlySpan<byte> data, int index, int exponent)
    {
        if (tag.Table.HoldsBits())
        {
            return (((data[index / 8] >> (index % 8)) & 1) != 0, Status.Good);
        }

        var bytes = data[ElementAt(tag, index)];
        if (tag.Type == TagType.String)
        {
            return (TypedValue.OfText(ReadText(tag, bytes)), Status.Good);
        }

        var registers = ReadRegisters(tag, bytes);
        var bits = BitField.Of(tag).Extract(registers);
        return IsMarker(tag, registers, ulong.MaxValue) ? (default, Status.BadOutOfService)
            : tag.Type == TagType.Bool ? (bits != 0, Status.Good)
            : NumberCodec.FromBits(tag.Type, bits) is { } raw ? EngineeringValue.FromRaw(tag, raw, exponent)
            : (default, Status.BadDeviceFailure);
    }

    private static bool TryEncodeElement(Tag tag, TypedValue value, byte[] data, int index, int exponent)
    {
        if (tag.Table.HoldsBits())
        {
            data[index / 8] |= (byte)((value.IsOn ? 1 : 0) << (index % 8));
            return true;
        }

        var bytes = data.AsSpan(ElementAt(tag, index));
        if (tag.Type == TagType.String)
        {
            return TryWriteText(tag, value.Text, bytes);
        }

        var field = BitField.Of(tag);
        var raw = tag.Type == TagType.Bool ? value.IsOn : EngineeringValue.ToRaw(tag, value, exponent);
        if (raw is null || field.Insert(NumberCodec.ToBits(tag.Type, raw.Value)) is not { } registers
            || IsMarker(tag, registers, field.Mask))
        {
            return false;
        }

        WriteRegisters(tag, registers, bytes);
        return true;
    }

    private static Range ElementAt(Tag tag, int index)
    {
        var length = tag.ElementSize * tag.RegisterBytes;
        return (index * length)..((index + 1) * length);
    }

    /// <param name="known">The bits of the registers that count.</param>
    private static bool IsMarker(Tag tag, ulong registers, ulong known)
    {
        for (var i = 0; i < tag.NoValues.Count; i++)
        {
            if ((tag.NoValues[i].Mask & ~known) == 0 && tag.NoValues[i].Matches(registers))
            {
                return true;
            }
        }

        return false;
    }

    private static ulong ReadRegisters(Tag tag, ReadOnlySpan<byte> wire)
    {
        Span<byte> all = stackalloc byte[sizeof(ulong)];
        wire.CopyTo(all[^wire.Length..]);
        Reorder(tag, all[^wire.Length..]);
        return BinaryPrimitives.ReadUInt64BigEndian(all);
    }

    private static void WriteRegisters(Tag tag, ulong registers, Span<byte> wire)
    {
        Span<byte> all = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64BigEndian(all, registers);
        all[^wire.Length..].CopyTo(wire);
        Reorder(tag, wire);
    }

    // What a device has never written is FF in its flash memory.
    private static string ReadText(Tag tag, ReadOnlySpan<byte> wire)
    {
        Span<byte> bytes = stackalloc byte[wire.Length];
        wire.CopyTo(bytes);
        Reorder(tag, bytes);
        var text = bytes[..(bytes[..tag.Length].IndexOf((byte)0) is var end and >= 0 ? end : tag.Length)]
            .TrimEnd((byte)0xFF);
        return (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);
    }

    private static bool TryWriteText(Tag tag, string text, Span<byte> wire)
    {
        var fits = !text.Contains('\0') && Encoding.UTF8.TryGetBytes(text, wire[..tag.Length], out _);
        Reorder(tag, wire);
        return fits;
    }

    // Each swap undoes itself, and their order does not matter, so this serves both directions.
    private static void Reorder(Tag tag, Span<byte> bytes)
    {
        var registers = MemoryMarshal.Cast<byte, ushort>(bytes);
        if ((tag.Order & ByteOrder.BADC) != 0)
        {
            BinaryPrimitives.ReverseEndianness(registers, registers);
        }

        if ((tag.Order & ByteOrder.CDAB) != 0 && tag.Type != TagType.String)
        {
            registers.Reverse();
        }

        if (tag.SwapsHalves)
        {
            MemoryMarshal.Cast<byte, uint>(bytes).Reverse();
        }
    }
}
