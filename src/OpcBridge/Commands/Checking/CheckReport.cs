using System.Text.Json;
using System.Text.Json.Serialization;
using OpcBridge.Configuration.Text;
using OpcBridge.OpcUa;
using OpcBridge.Plant;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules.Checking;

namespace OpcBridge.Commands.Checking;

/// <summary>What <c>check</c> finds. The names of these records' members are the keys of its JSON.</summary>
internal sealed record CheckReport(
    bool Valid,
    IReadOnlyList<Mistake> Mistakes,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<BusReport> Buses,
    IReadOnlyList<NodeReport> Nodes,
    IReadOnlyList<OutputReport> Outputs)
{
    public static CheckReport Of(Mistakes mistakes) => new(false, mistakes.InOrder, [], [], [], []);

    public static CheckReport Of(LivePlant plant) => new(
        true,
        [],
        plant.FindWarnings(),
        plant.ForecastBuses(),
        [.. plant.Tree.Items.Select(NodeReport.Of).OfType<NodeReport>()],
        [.. plant.ForecastOutputs().Select(OutputReport.Of)]);

    public void WriteJson(Stream output)
    {
        JsonSerializer.Serialize(output, this, CheckJson.Default.CheckReport);
        output.WriteByte((byte)'\n');
    }
}

internal sealed record NodeReport(string NodeId, string Type, string Access, string? Label)
{
    /// <summary>Null for a folder.</summary>
    public static NodeReport? Of(PlantItem item) => item switch
    {
        PlantPoint point => new(
            UaFace.NodeIdOf(point),
            $"{point.Type}{(point.ArrayLength is { } length ? $"[{length}]" : "")}",
            point.Description.IsWritable ? "write" : "read",
            point.Label),
        PlantCommand command => new(
            UaFace.NodeIdOf(command),
            $"({string.Join(", ", command.Arguments.Select(input => input.Type))})",
            "call",
            null),
        _ => null,
    };
}

[JsonSourceGenerationOptions(
    WriteIndented = true,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(CheckReport))]
internal sealed partial class CheckJson : JsonSerializerContext;
