using OpcBridge.Core.Access;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Writing;
using OpcBridge.Ua.Binary;
using OpcBridge.Ua.Server.Nodes;
using OpcBridge.Ua.Types;

namespace OpcBridge.OpcUa;

/// <summary>Hands every write and call to the plant's gate, also one that will be refused.</summary>
internal sealed class GateClient(WriteGate gate) : IWriteTarget
{
    public async Task<IReadOnlyList<StatusCode>> WriteAsync(
        IReadOnlyList<WriteItem> items, Caller caller, CancellationToken timeout)
    {
        var results = await gate.WriteAsync([.. items.Select(OperationOf)], caller, timeout);
        return Array.ConvertAll(results, status => (StatusCode)status);
    }

    public MethodHandler HandlerOf(PlantCommand command) => async (inputs, caller, timeout) =>
    {
        var arguments = inputs.Select((input, i) => ArgumentOf(input, command.Arguments.ElementAtOrDefault(i)));
        return new MethodResult(await gate.CallAsync(command, [.. arguments], caller, timeout));
    };

    private static WriteOperation OperationOf(WriteItem item)
    {
        var point = (PlantPoint)item.Variable.Owner!;
        return item.Objection.IsBad
            ? WriteOperation.Refused(point, (Status)item.Objection, $"{item.Value}")
            : new WriteOperation(point, Variants.ToTyped(item.Value, point.Type));
    }

    private static TypedValue ArgumentOf(Variant input, CommandArgument? declared) =>
        declared is not null && input.IsScalarOf(Variants.TypeOf(declared.Type))
            ? Variants.ToTyped(input, declared.Type)
            : TypedValue.OfText($"{input}");
}
