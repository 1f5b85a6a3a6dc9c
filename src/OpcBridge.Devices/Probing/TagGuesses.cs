using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Devices.Probing;

/// <summary>The ways to take the registers from some offset on as a number.</summary>
public static class TagGuesses
{
    /// <summary>The commonest come first.</summary>
    public static IReadOnlyList<TagType> Types { get; } =
    [
        TagType.Uint16, TagType.Int16, TagType.Float32, TagType.Uint32, TagType.Int32, TagType.Float64, TagType.Uint64,
        TagType.Int64, TagType.Uint48, TagType.Int48, TagType.Bcd16, TagType.Bcd32,
    ];

    /// <summary>One for each order that makes a difference; none if the type fills no whole registers.</summary>
    public static IEnumerable<Tag> Of(ModbusTable table, int offset, TagType type, int registerBytes) =>
        from order in Enum.GetValues<ByteOrder>()
        where type.Width() % (registerBytes * 8) == 0 && (type.Width() > 16 || !order.HasFlag(ByteOrder.CDAB))
        select new Tag("", table, offset, type) { Order = order, RegisterBytes = registerBytes };

    /// <summary>Null if the data is no value of the tag's type.</summary>
    public static TypedValue? ValueOf(Tag tag, byte[]? data) =>
        data is not null && TagCodec.Decode(tag, data) is (var value, Status.Good) ? value : null;
}
