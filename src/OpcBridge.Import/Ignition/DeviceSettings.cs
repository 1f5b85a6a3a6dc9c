namespace OpcBridge.Import.Ignition;

/// <summary>What the gateway knows of a device, and a tag export does not. Null is not given.</summary>
public sealed record DeviceSettings
{
    /// <summary>The port of a device whose tags are not wanted.</summary>
    public const string NoPort = "none";

    public string? Port { get; init; }

    public int? Baud { get; init; }

    public string? Parity { get; init; }

    public int? StopBits { get; init; }

    /// <summary>The unit id of items that name none.</summary>
    public int? Address { get; init; }

    public bool? ZeroBased { get; init; }

    public bool? ReverseWords { get; init; }

    public bool? ReverseStrings { get; init; }
}
