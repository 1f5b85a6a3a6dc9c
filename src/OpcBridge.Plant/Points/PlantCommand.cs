using OpcBridge.Core.Access;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.Plant.Points;

internal delegate Task<Status> CommandHandler(
    IReadOnlyList<TypedValue> arguments, Caller caller, CancellationToken deadline);

public sealed record CommandArgument(string Name, PointType Type, string Description);

/// <summary>
/// Something that a module can be told to do, other than to take a value. It is called through the write gate.
/// </summary>
public sealed class PlantCommand : PlantItem
{
    internal PlantCommand(string path, string summary, CommandHandler run)
        : base(path)
    {
        Summary = summary;
        RunAsync = run;
    }

    public override string Summary { get; }

    public IReadOnlyList<CommandArgument> Arguments { get; internal init; } = [];

    /// <summary>The least role that may call it.</summary>
    public Role CallRole { get; internal init; } = Role.Operator;

    internal CommandHandler RunAsync { get; }
}
