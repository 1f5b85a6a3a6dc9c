using System.Text.Json.Serialization;
using OpcBridge.Configuration;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Sources.Modules.Pulses;

/// <summary>An output that must be switched off, with all that tells its module from another.</summary>
/// <param name="Output">The number on its terminal.</param>
/// <param name="User">Who asked for the pulse.</param>
public sealed record StoredPulse(
    string Bus, string Module, string Port, string Model, byte Address, int Output, uint LengthMs, string User)
{
    public string Path => $"{Bus}.{Module}.DO.DO{Output}";

    internal ModuleIdentity Identity => new(Bus, Module, Port, Model, Address);

    internal static StoredPulse Of(ModuleIdentity module, int output, uint lengthMs, string user) =>
        new(module.Bus, module.Module, module.Port, module.Model, module.Address, output, lengthMs, user);
}

/// <summary>The content of pulses.json.</summary>
internal sealed record PulseFile(int Version, IReadOnlyList<StoredPulse> Pulses)
{
    public const int FormatVersion = 1;

    public static StoredFile<PulseFile> In(string dataFolder) =>
        new(Path.Combine(dataFolder, "pulses.json"), FormatVersion, PulseJson.Default.PulseFile);
}

[JsonSourceGenerationOptions(
    WriteIndented = true,
    IgnoreReadOnlyProperties = true,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(PulseFile))]
internal sealed partial class PulseJson : JsonSerializerContext;
