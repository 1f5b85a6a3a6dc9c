using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Monitoring;

/// <summary>How one port of a bus is doing, and the bus's modules behind it.</summary>
public sealed record LineSnapshot(string Bus, string Port, IReadOnlyList<ModuleSnapshot> Modules)
{
    /// <summary>If not, the port is not needed, and nothing that is said of it is a fault.</summary>
    public bool IsInService => Modules.Any(module => module.Health != SourceHealth.OutOfService);

    public required bool IsListening { get; init; }

    public required bool IsConnected { get; init; }

    /// <summary>Why the port last failed; empty if it never has.</summary>
    public required string LastError { get; init; }

    public required bool IsOverloaded { get; init; }

    /// <summary>The mean time between two reads of the same inputs.</summary>
    public required TimeSpan CycleTime { get; init; }

    /// <summary>The share of the time that the line is taken, from 0 to 1.</summary>
    public required double Load { get; init; }
}
