using System.Text.Json.Serialization;
using OpcBridge.Configuration;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Sources.Modules.OutOfService;

/// <summary>The content of out-of-service.json.</summary>
internal sealed record OutOfServiceFile(int Version, IReadOnlyList<ModuleIdentity> Modules)
{
    public const int FormatVersion = 1;

    public static StoredFile<OutOfServiceFile> In(string dataFolder) =>
        new(Path.Combine(dataFolder, "out-of-service.json"), FormatVersion, OutOfServiceJson.Default.OutOfServiceFile);
}

[JsonSourceGenerationOptions(
    WriteIndented = true,
    UseStringEnumConverter = true,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(OutOfServiceFile))]
internal sealed partial class OutOfServiceJson : JsonSerializerContext;
