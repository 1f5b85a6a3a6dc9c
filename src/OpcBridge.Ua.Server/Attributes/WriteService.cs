using OpcBridge.Core.Access;
using OpcBridge.Core.Auditing;
using OpcBridge.Ua.Server.Auditing;
using OpcBridge.Ua.Server.Nodes;
using OpcBridge.Ua.Server.Sessions;

namespace OpcBridge.Ua.Server.Attributes;

/// <summary>
/// Write (Part 4, 5.11.4). Each target gets its items as one batch, and the answer waits for every target.
/// </summary>
internal sealed class WriteService(AddressSpace space, Auditor auditor, RunningCommands commands, ILogger logger)
{
    public async Task<ServiceResponse> WriteAsync(WriteRequest request, RequestContext context)
    {
        var caller = context.Session.Caller;
        var actor = context.Actor with { User = caller.User };
        var results = new StatusCode[request.NodesToWrite.Length];
        var oldValues = auditor.IsHeard ? new DataValue[results.Length] : null;
        void Finish(int position, StatusCode result, bool wasHandled)
        {
            results[position] = result;
            if (oldValues is not null)
            {
                var write = request.NodesToWrite[position];
                auditor.Record(
                    AuditKind.Write,
                    actor,
                    write.NodeId,
                    result,
                    wasHandled,
                    () => AuditEntries.Write(actor, context.Session.Name, write, oldValues[position], result));
            }
        }

        var batches = new OrderedDictionary<IWriteTarget, Batch>(ReferenceEqualityComparer.Instance);
        foreach (var (position, write) in request.NodesToWrite.Index())
        {
            var resolved = ReadTarget.Resolve(
                space, new ReadValueId(write.NodeId, write.AttributeId, write.IndexRange, default));
            var status = Check(resolved, write.Value, caller.Role);

            // A computed variable cannot be written, and is not worth asking.
            oldValues?[position] = resolved is { Node: not null, Variable: not { Compute: not null } }
                ? resolved.Read(caller.Role, actor.AskedAt)
                : default;
            var isForTarget = status.IsGood || (auditor.HandlersDecide && resolved.Status.IsGood);
            if (isForTarget && resolved.Variable is { Target: { } target } variable)
            {
                var batch = batches.GetValueOrDefault(target) ?? (batches[target] = new Batch([], []));
                batch.Items.Add(new WriteItem(variable, write.Value.Value, ObjectionTo(resolved, write.Value)));
                batch.Positions.Add(position);
            }
            else
            {
                Finish(position, status, wasHandled: false);
            }
        }

        using var command = commands.Begin(context);
        await Task.WhenAll(
            batches.Select(batch => RunAsync(batch.Key, batch.Value, caller, Finish, command.Withdrawn)));
        return command.WasCancelledInTime(results)
            ? StatusCodes.BadRequestCancelledByClient
            : new WriteResponse(results);
    }

    private static StatusCode Check(ReadTarget resolved, DataValue written, Role role) => resolved.Variable switch
    {
        _ when resolved.Status.IsBad => resolved.Status,
        null or { IsWritable: false } => StatusCodes.BadNotWritable,
        var variable when role < variable.WriteRole => StatusCodes.BadUserAccessDenied,
        _ => ObjectionTo(resolved, written),
    };

    // Timestamps are accepted and ignored, against the letter of the specification: common clients add one to every
    // write.
    private static StatusCode ObjectionTo(ReadTarget resolved, DataValue written)
    {
        if (written.Status != StatusCodes.Good || !resolved.Range.IsEverything)
        {
            return StatusCodes.BadWriteNotSupported;
        }

        return resolved.Variable!.Accepts(written.Value) ? StatusCodes.Good : StatusCodes.BadTypeMismatch;
    }

    private async Task RunAsync(
        IWriteTarget target,
        Batch batch,
        Caller caller,
        Action<int, StatusCode, bool> finish,
        CancellationToken timeout)
    {
        var results = new StatusCode[batch.Items.Count];
        try
        {
            var outcomes = await target.WriteAsync(batch.Items, caller, timeout);
            for (var i = 0; i < results.Length; i++)
            {
                results[i] = outcomes[i];
            }
        }
        catch (Exception exception)
        {
            Array.Fill(results, HandlerFailure.Report(exception, caller, logger, timeout));
        }

        foreach (var (index, position) in batch.Positions.Index())
        {
            finish(position, results[index], true);
        }
    }

    /// <param name="Positions">Where each item stands in the request.</param>
    private sealed record Batch(List<WriteItem> Items, List<int> Positions);
}
