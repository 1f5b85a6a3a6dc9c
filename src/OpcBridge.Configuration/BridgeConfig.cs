using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Access;

namespace OpcBridge.Configuration;

/// <summary>A configuration that has been checked. The initial values are the defaults of the file.</summary>
public sealed record BridgeConfig(ServerConfig Server, IReadOnlyList<BusConfig> Buses)
{
    public HistoryConfig History { get; init; } = new();

    public WebConfig Web { get; init; } = new();

    /// <summary>Null if nothing is published.</summary>
    public MqttConfig? Mqtt { get; init; }

    public LogConfig Log { get; init; } = new();

    public IReadOnlyList<WatchdogConfig> Watchdogs { get; init; } = [];

    /// <summary>The path of a module, or of a folder in one, by its other name.</summary>
    public IReadOnlyDictionary<string, string> Aliases { get; init; } = new Dictionary<string, string>();

    /// <summary>A digest for each key that is given and applies only at the start, such as server.endpoint.</summary>
    public IReadOnlyDictionary<string, string> FixedKeys { get; init; } = new Dictionary<string, string>();
}

public sealed record ServerConfig
{
    /// <summary>The security policies that can be offered, but for None, the strongest first.</summary>
    public static IReadOnlyList<string> SecurePolicies { get; } =
        ["Aes256_Sha256_RsaPss", "Aes128_Sha256_RsaOaep", "Basic256Sha256"];

    public string Endpoint { get; init; } = "opc.tcp://0.0.0.0:4840";

    public IReadOnlyList<string> Security { get; init; } = SecurePolicies;

    public Tolerance Tolerance { get; init; }

    /// <summary>Names and addresses for the certificate, besides those that the computer knows itself by.</summary>
    public IReadOnlyList<string> HostNames { get; init; } = [];

    public IReadOnlyList<Uri> ReverseConnect { get; init; } = [];

    /// <summary>The most that is held for all OPC UA clients together.</summary>
    public int MemoryMiB { get; init; } = 128;

    public string Pki { get; init; } = "pki";

    public string Data { get; init; } = "data";

    public Role Anonymous { get; init; } = Role.None;

    public string Namespace { get; init; } = "urn:opcbridge:modules";
}

/// <summary>
/// The modules of a bus that share a port. A bus with devices at several hosts is one of these for each, all with its
/// name.
/// </summary>
public sealed record BusConfig(string Name, PortAddress Port, IReadOnlyList<ModuleConfig> Modules)
{
    public static PortDriver DefaultDriver => OperatingSystem.IsLinux() ? PortDriver.Native : PortDriver.Managed;

    /// <summary>Whether it never sends, and serves what another master reads.</summary>
    public bool IsListening { get; init; }

    public PortDriver Driver { get; init; } = DefaultDriver;

    public Rs485Mode Rs485 { get; init; }

    public EchoMode Echo { get; init; }

    /// <summary>Whether both open the same port in the same way.</summary>
    public bool HasPortSettingsOf(BusConfig other) =>
        (Port, IsListening, Driver, Rs485, Echo)
            == (other.Port, other.IsListening, other.Driver, other.Rs485, other.Echo);
}
