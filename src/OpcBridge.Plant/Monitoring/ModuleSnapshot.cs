using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Monitoring;

/// <summary>How a module is doing at one moment. The counters wrap.</summary>
public sealed record ModuleSnapshot(string Bus, string Name, SourceHealth Health, string LastError)
{
    public string Path => $"{Bus}.{Name}";

    public bool IsAnswering => Health is SourceHealth.Online or SourceHealth.Misconfigured;

    /// <summary>Its model, address and line settings, in words.</summary>
    public required string Place { get; init; }

    /// <summary>Whether a user has named its points.</summary>
    public required bool HasTags { get; init; }

    /// <summary>Null if it has no interlock, or is out of service.</summary>
    public required bool? IsInterlockViolated { get; init; }

    public required TimeSpan ResponseTime { get; init; }

    /// <summary>When the counters were zero.</summary>
    public required DateTimeOffset CountedSince { get; init; }

    public required uint Requests { get; init; }

    public required uint Timeouts { get; init; }

    public required uint BadReplies { get; init; }

    public required uint Refusals { get; init; }

    public required uint NoiseBytes { get; init; }
}
