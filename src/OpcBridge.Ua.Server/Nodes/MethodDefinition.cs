using OpcBridge.Core.Access;

namespace OpcBridge.Ua.Server.Nodes;

/// <summary>
/// Carries out a call. It is started, awaited and timed out just as <see cref="IWriteTarget.WriteAsync"/> is.
/// </summary>
/// <param name="inputs">Scalars of exactly the declared types, unless refusals are left to the handlers.</param>
public delegate Task<MethodResult> MethodHandler(
    IReadOnlyList<Variant> inputs, Caller caller, CancellationToken timeout);

public sealed record MethodArgument(string Name, BuiltInType DataType, string? Description = null);

public sealed record MethodResult(StatusCode Status, params IReadOnlyList<Variant> Outputs);

public sealed record MethodDefinition(NodeName Name, MethodHandler Handler)
{
    public IReadOnlyList<MethodArgument> Inputs { get; init; } = [];

    public IReadOnlyList<MethodArgument> Outputs { get; init; } = [];

    /// <summary>The least role that may call.</summary>
    public Role CallRole { get; init; } = Role.Operator;
}
