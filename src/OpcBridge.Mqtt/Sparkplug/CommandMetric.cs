using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;
using Google.Protobuf;
using OpcBridge.Core.Values;
using OpcBridge.Mqtt.Links;
using static OpcBridge.Mqtt.Sparkplug.PayloadSchema;

namespace OpcBridge.Mqtt.Sparkplug;

/// <summary>A metric of a command, whose value can be taken only once its point is known.</summary>
internal sealed class CommandMetric
{
    private uint? dataType;
    private bool isCurrent = true;
    private int valueField;
    private ulong bits;
    private byte[] bytes = [];

    public string Name { get; private set; } = "";

    /// <exception cref="InvalidProtocolBufferException">It is no payload.</exception>
    public static List<CommandMetric> ReadAll(byte[] payload, out long sentAtMs)
    {
        sentAtMs = 0;
        List<CommandMetric> metrics = [];
        using var fields = new CodedInputStream(payload);
        while (fields.ReadTag() is not 0 and var tag)
        {
            if (tag == WireFormat.MakeTag(Metrics, WireFormat.WireType.LengthDelimited))
            {
                metrics.Add(Read(fields.ReadBytes().ToByteArray()));
            }
            else if (tag == WireFormat.MakeTag(Timestamp, WireFormat.WireType.Varint))
            {
                sentAtMs = fields.ReadInt64();
            }
            else
            {
                fields.SkipLastField();
            }
        }

        return metrics;
    }

    /// <summary>Null unless it is a present value of just this type and length.</summary>
    public TypedValue? ValueAs(PointType type, int? length)
    {
        if (!isCurrent
            || (dataType is { } given && given != new Metric("", type, length is not null, default).DataType))
        {
            return default;
        }

        return (valueField, type, length) switch
        {
            (BytesValue, _, { } count) => Unpack(type, count),
            (_, _, not null) => (TypedValue?)null,
            (BooleanValue, PointType.Boolean, _) => (TypedValue)(bits != 0),
            (StringValue, PointType.String, _) when Utf8.IsValid(bytes) =>
                TypedValue.OfText(Encoding.UTF8.GetString(bytes)),
            (FloatValue, PointType.Float, _) or (DoubleValue, PointType.Double, _) or (LongValue, PointType.Int64, _) =>
                Scalar(type, bits),

            // Senders differ in how far they extend a sign, and in where they put a UInt32.
            (IntValue, PointType.Int16, _) when bits <= ushort.MaxValue => Scalar(type, bits),
            (IntValue, PointType.Int16 or PointType.Int32, _) => ExactValues.OfInteger(type, (int)bits),
            (IntValue or LongValue, PointType.Byte or PointType.UInt16 or PointType.UInt32 or PointType.UInt64, _) =>
                ExactValues.OfInteger(type, bits),
            _ => (TypedValue?)null,
        };
    }

    private static CommandMetric Read(byte[] message)
    {
        var metric = new CommandMetric();
        using var fields = new CodedInputStream(message);
        while (fields.ReadTag() is not 0 and var tag)
        {
            var (field, kind) = (WireFormat.GetTagFieldNumber(tag), WireFormat.GetTagWireType(tag));
            switch (field, kind)
            {
                case (MetricName, WireFormat.WireType.LengthDelimited):
                    metric.Name = Encoding.UTF8.GetString(fields.ReadBytes().Span);
                    break;
                case (MetricDataType, WireFormat.WireType.Varint):
                    metric.dataType = fields.ReadUInt32();
                    break;
                case (MetricIsHistorical or MetricIsNull, WireFormat.WireType.Varint):
                    metric.isCurrent &= !fields.ReadBool();
                    break;
                case (IntValue or LongValue or BooleanValue, WireFormat.WireType.Varint):
                    (metric.valueField, metric.bits) = (field, fields.ReadUInt64());
                    break;
                case (FloatValue, WireFormat.WireType.Fixed32) or (DoubleValue, WireFormat.WireType.Fixed64):
                    (metric.valueField, metric.bits) =
                        (field, field == FloatValue ? fields.ReadFixed32() : fields.ReadFixed64());
                    break;
                case (StringValue or BytesValue, WireFormat.WireType.LengthDelimited):
                    (metric.valueField, metric.bytes) = (field, fields.ReadBytes().ToByteArray());
                    break;
                default:
                    fields.SkipLastField();
                    break;
            }
        }

        return metric;
    }

    private static TypedValue? Scalar(PointType type, ulong bits) => type switch
    {
        PointType.Float => ExactValues.OfReal(type, BitConverter.UInt32BitsToSingle((uint)bits)),
        PointType.Double => ExactValues.OfReal(type, BitConverter.UInt64BitsToDouble(bits)),
        _ => TypedValue.OfInteger(
            type, type == PointType.Int16 ? (short)bits : type == PointType.Int32 ? (int)bits : (long)bits),
    };

    private TypedValue? Unpack(PointType type, int count)
    {
        var isBits = type == PointType.Boolean;
        if (isBits
            ? bytes.Length != 4 + ((count + 7) / 8) || BinaryPrimitives.ReadInt32LittleEndian(bytes) != count
            : bytes.Length != count * SizeOf(type))
        {
            return default;
        }

        List<TypedValue?> items = isBits
            ? [.. Enumerable.Range(0, count).Select(i => (TypedValue)((bytes[4 + (i / 8)] >> (7 - (i % 8)) & 1) != 0))]
            : [.. bytes.Chunk(SizeOf(type)).Select(one =>
                Scalar(type, one.Reverse().Aggregate(0UL, (all, next) => (all << 8) | next)))];
        return ExactValues.OfArray(type, items);
    }
}
