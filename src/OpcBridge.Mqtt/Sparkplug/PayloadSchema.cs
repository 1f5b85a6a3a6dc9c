using OpcBridge.Core.Values;

namespace OpcBridge.Mqtt.Sparkplug;

/// <summary>The field numbers of Sparkplug B 3.0 (6.4.1) that the bridge uses.</summary>
internal static class PayloadSchema
{
    public const int Timestamp = 1;
    public const int Metrics = 2;
    public const int Seq = 3;

    public const int MetricName = 1;
    public const int MetricTimestamp = 3;
    public const int MetricDataType = 4;
    public const int MetricIsHistorical = 5;
    public const int MetricIsNull = 7;
    public const int MetricProperties = 9;
    public const int IntValue = 10;
    public const int LongValue = 11;
    public const int FloatValue = 12;
    public const int DoubleValue = 13;
    public const int BooleanValue = 14;
    public const int StringValue = 15;
    public const int BytesValue = 16;

    public const int PropertyKeys = 1;
    public const int PropertyValues = 2;
    public const int PropertyType = 1;
    public const int PropertyInt = 3;
    public const int PropertyString = 8;

    /// <summary>The bytes of an array's element, which are little-endian.</summary>
    public static int SizeOf(PointType type) => type switch
    {
        PointType.Byte => 1,
        PointType.Int16 or PointType.UInt16 => 2,
        PointType.Int32 or PointType.UInt32 or PointType.Float => 4,
        _ => 8,
    };
}
