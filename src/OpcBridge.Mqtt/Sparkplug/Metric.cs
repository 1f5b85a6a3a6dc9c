using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.Mqtt.Sparkplug;

/// <summary>A metric of Sparkplug B.</summary>
internal sealed record Metric(string Name, PointType Type, bool IsArray, Sample Sample)
{
    public bool IsHistorical { get; init; }

    /// <summary>Only a birth has it.</summary>
    public string? Unit { get; init; }

    /// <summary>The specification's number for its type.</summary>
    public uint DataType => Type switch
    {
        PointType.Int16 => 2u,
        PointType.Int32 => 3u,
        PointType.Int64 => 4u,
        PointType.Byte => 5u,
        PointType.UInt16 => 6u,
        PointType.UInt32 => 7u,
        PointType.UInt64 => 8u,
        PointType.Float => 9u,
        PointType.Double => 10u,
        PointType.Boolean => 11u,
        _ => 12u,
    } + (IsArray ? 21u : 0);

    public static Metric Of(string name, PlantPoint point, Sample sample) =>
        new(name, point.Type, point.ArrayLength is not null, sample);
}
