using OpcBridge.Core.Access;

namespace OpcBridge.Ua.Server.Nodes;

/// <param name="Value">Of exactly the variable's type and length, unless there is an objection.</param>
/// <param name="Objection">
/// Why the value cannot be written as it stands. It is Bad only if the server's options leave refusals to the handlers.
/// </param>
public readonly record struct WriteItem(VariableNode Variable, Variant Value, StatusCode Objection = default);

/// <summary>What carries out the writes of many variables, such as one device.</summary>
public interface IWriteTarget
{
    /// <summary>
    /// Takes all of this target's items of one request, in order, and gives a status for each. Calls start in the order
    /// that requests arrive on a connection, and must return their task without blocking. The client is answered only
    /// when it ends.
    /// </summary>
    /// <param name="timeout">
    /// Fires when the timeoutHint runs out or the caller loses the right, but not when the client disconnects.
    /// </param>
    Task<IReadOnlyList<StatusCode>> WriteAsync(
        IReadOnlyList<WriteItem> items, Caller caller, CancellationToken timeout);
}
