using Microsoft.Extensions.Logging.Abstractions;
using OpcBridge.Plant.Sources.Modules.Lines;
using OpcBridge.Plant.Sources.Modules.Moves;
using OpcBridge.Plant.Sources.Modules.OutOfService;
using OpcBridge.Plant.Sources.Modules.Pulses;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>What a plant takes from outside its configuration. The defaults touch no file.</summary>
public sealed record PlantOptions : LineOptions
{
    public MoveStore Moves { get; init; } = new(dataFolder: null, NullLogger.Instance);

    public PulseStore Pulses { get; init; } = new(dataFolder: null, NullLogger.Instance);

    public OutOfServiceStore OutOfService { get; init; } = new(dataFolder: null, NullLogger.Instance);
}
