using System.Text.Json.Serialization;
using OpcBridge.Bus.Ports;
using OpcBridge.Devices.Moving;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Sources.Modules.Moves;

/// <summary>The content of moves.json.</summary>
internal sealed record MoveFile(int Version, IReadOnlyList<Move> Moves)
{
    public const int FormatVersion = 1;

    public static StoredFile<MoveFile> In(string dataFolder) =>
        new(Path.Combine(dataFolder, "moves.json"), FormatVersion, MoveJson.Default.MoveFile);
}

public sealed record Place(byte Address, int Baud, Parity Parity, int StopBits)
{
    public static Place Of(Location location) =>
        new(location.Address, location.Line.BaudRate, location.Line.Parity, location.Line.StopBits);

    public Location ToLocation() => new(Address, new LineSettings(Baud, Parity, StopBits));
}

[JsonSourceGenerationOptions(
    WriteIndented = true,
    UseStringEnumConverter = true,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(MoveFile))]
internal sealed partial class MoveJson : JsonSerializerContext;
