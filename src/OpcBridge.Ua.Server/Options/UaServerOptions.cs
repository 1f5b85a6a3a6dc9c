using OpcBridge.Core.Access;
using OpcBridge.Core.Auditing;

namespace OpcBridge.Ua.Server.Options;

public sealed record UaServerOptions
{
    /// <summary>
    /// <c>opc.tcp://host:port</c>. The server listens on that address alone; port 0 takes any free port.
    /// </summary>
    public required string EndpointUrl { get; init; }

    public required string ApplicationName { get; init; }

    /// <summary>Names this installation, and is namespace 1.</summary>
    public required string ApplicationUri { get; init; }

    public required string ProductUri { get; init; }

    public required string ProductVersion { get; init; }

    /// <summary>The namespace of the declared nodes, which always has index 2.</summary>
    public required string NamespaceUri { get; init; }

    public Role AnonymousRole { get; init; } = Role.None;

    /// <summary>Without it, the only policy is None and nobody can log in.</summary>
    public SecurityOptions? Security { get; init; }

    /// <summary>The <c>opc.tcp</c> URLs of clients that wait for the server to connect to them.</summary>
    public IReadOnlyList<Uri> ReverseConnect { get; init; } = [];

    /// <summary>
    /// Is told of each item of each Write and Call once its result is known, of each activation, of the end of each
    /// activated session, and of refusals up to <see cref="ServerLimits.MaxAuditedRefusals"/>. It is called from any
    /// thread, and must not block.
    /// </summary>
    public Action<AuditRecord>? Audit { get; init; }

    /// <summary>
    /// Whether write targets and method handlers decide on rights and types, and keep their own records. They then also
    /// get what the server would refuse, and what reaches them is only an event here.
    /// </summary>
    public bool HandlersDecide { get; init; }

    /// <summary>
    /// How well the server can give its data (Part 4, 6.6.2.4.2). It is called from any thread, and must not block.
    /// </summary>
    public Func<byte> ServiceLevel { get; init; } = () => byte.MaxValue;

    public ServerLimits Limits { get; init; } = new();
}
