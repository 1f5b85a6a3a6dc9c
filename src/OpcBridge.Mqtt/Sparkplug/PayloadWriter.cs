using System.Text;
using Google.Protobuf;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using static OpcBridge.Mqtt.Sparkplug.PayloadSchema;

namespace OpcBridge.Mqtt.Sparkplug;

internal static class PayloadWriter
{
    private const uint Int32Type = 3;
    private const uint StringType = 12;

    /// <param name="seq">Null for a node's death.</param>
    public static byte[] Write(DateTime time, byte? seq, IEnumerable<Metric> metrics) => Message(payload =>
    {
        Varint(payload, Timestamp, MillisecondsOf(time));
        foreach (var metric in metrics)
        {
            Bytes(payload, Metrics, Message(fields => WriteMetric(fields, metric)));
        }

        if (seq is { } number)
        {
            Varint(payload, Seq, number);
        }
    });

    private static ulong MillisecondsOf(DateTime time) =>
        (ulong)Math.Max((time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMillisecond, 0);

    private static void WriteMetric(CodedOutputStream fields, Metric metric)
    {
        var (value, status, time) = metric.Sample;
        Text(fields, MetricName, metric.Name);
        Varint(fields, MetricTimestamp, MillisecondsOf(time));
        Varint(fields, MetricDataType, metric.DataType);
        if (metric.IsHistorical)
        {
            Varint(fields, MetricIsHistorical, 1);
        }

        // The specification has three qualities: good, bad and stale. The status says more.
        Bytes(fields, MetricProperties, Message(set =>
        {
            Property(set, "Quality", Int32Type, one =>
                Varint(one, PropertyInt, status.IsGood() ? 192u : status.IsBad() ? 0u : 500u));
            Property(set, "Status", StringType, one => Text(one, PropertyString, status.Name()));
            if (metric.Unit is { } unit)
            {
                Property(set, "engUnit", StringType, one => Text(one, PropertyString, unit));
            }
        }));
        WriteValue(fields, value);
    }

    private static void WriteValue(CodedOutputStream fields, TypedValue value)
    {
        switch (value)
        {
            case { IsNull: true }:
                Varint(fields, MetricIsNull, 1);
                break;
            case { Elements: { } elements }:
                Bytes(fields, BytesValue, Pack(value.Type, elements));
                break;
            case { Type: PointType.String }:
                Text(fields, StringValue, value.Text);
                break;
            case { Type: PointType.Float }:
                fields.WriteTag(FloatValue, WireFormat.WireType.Fixed32);
                fields.WriteFloat((float)value.Number);
                break;
            case { Type: PointType.Double }:
                fields.WriteTag(DoubleValue, WireFormat.WireType.Fixed64);
                fields.WriteDouble(value.Number);
                break;
            case { Type: PointType.Int64 or PointType.UInt64 }:
                Varint(fields, LongValue, (ulong)value.Bits);
                break;
            default:
                Varint(fields, value.Type == PointType.Boolean ? BooleanValue : IntValue, (uint)value.Bits);
                break;
        }
    }

    // Booleans are their count, and then bits from the highest of each byte.
    private static byte[] Pack(PointType type, IReadOnlyList<TypedValue> elements)
    {
        static IEnumerable<byte> LittleEndian(long bits, int size) =>
            Enumerable.Range(0, size).Select(i => (byte)(bits >> (8 * i)));
        return type == PointType.Boolean
            ?
            [
                .. LittleEndian(elements.Count, 4),
                .. elements.Chunk(8).Select(eight => (byte)eight.Select((one, i) => (int)one.Bits << (7 - i)).Sum()),
            ]
            :
            [
                .. elements.SelectMany(one => LittleEndian(
                    type == PointType.Float
                        ? BitConverter.SingleToInt32Bits((float)one.Number)
                        : one.Bits, SizeOf(type))),
            ];
    }

    private static void Property(CodedOutputStream set, string key, uint type, Action<CodedOutputStream> writeValue)
    {
        Text(set, PropertyKeys, key);
        Bytes(set, PropertyValues, Message(value =>
        {
            Varint(value, PropertyType, type);
            writeValue(value);
        }));
    }

    private static byte[] Message(Action<CodedOutputStream> write)
    {
        using var bytes = new MemoryStream();
        using var fields = new CodedOutputStream(bytes, bufferSize: 64, leaveOpen: true);
        write(fields);
        fields.Flush();
        return bytes.ToArray();
    }

    private static void Varint(CodedOutputStream fields, int field, ulong value)
    {
        fields.WriteTag(field, WireFormat.WireType.Varint);
        fields.WriteUInt64(value);
    }

    private static void Text(CodedOutputStream fields, int field, string text) =>
        Bytes(fields, field, Encoding.UTF8.GetBytes(text));

    private static void Bytes(CodedOutputStream fields, int field, byte[] bytes)
    {
        fields.WriteTag(field, WireFormat.WireType.LengthDelimited);
        fields.WriteBytes(UnsafeByteOperations.UnsafeWrap(bytes));
    }
}
