using Microsoft.Extensions.Logging;
using OpcBridge.Core.Access;
using OpcBridge.Core.Auditing;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Auditing;
using OpcBridge.Plant.Logging;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Writing;

/// <summary>The one way to write or call. It decides on rights and types, and audits, for every face alike.</summary>
/// <remarks>
/// Each call queues its work before it returns, so calls are carried out in the order that they are made. The range,
/// watchdogs and interlocks are the source's to judge, since they depend on the moment that a command leaves.
/// </remarks>
public sealed class WriteGate
{
    private readonly AuditTrail trail;
    private readonly ILogger logger;

    internal WriteGate(AuditTrail trail, ILogger logger)
    {
        this.trail = trail;
        this.logger = logger;
    }

    /// <summary>Each source gets its part in the order given, and the sources work side by side.</summary>
    /// <param name="deadline">Withdraws what has not been sent yet. The task still gives each result.</param>
    public async Task<Status[]> WriteAsync(
        IReadOnlyList<WriteOperation> writes, Caller caller, CancellationToken deadline = default)
    {
        List<PendingWrite> all = [.. writes.Select(write => new PendingWrite(write))];
        foreach (var write in all)
        {
            write.Result = Check(write, caller.Role);
            if (write.Result.IsBad())
            {
                trail.RecordRefusal(AuditKind.Write, caller, write.Point, write.Result, write.Describe);
            }
        }

        var batches = all.Where(write => !write.Result.IsBad()).ToLookup(write => write.Binding.Writer!);
        await Task.WhenAll(batches.Select(batch => RunAsync(batch.Key, [.. batch], caller, deadline)))
            .ConfigureAwait(false);
        return [.. all.Select(write => write.Result)];
    }

    /// <param name="arguments">One that is of no type of the plant is given as its text.</param>
    /// <inheritdoc cref="WriteAsync" path="/param[@name='deadline']"/>
    public async Task<Status> CallAsync(
        PlantCommand command, IReadOnlyList<TypedValue> arguments, Caller caller, CancellationToken deadline = default)
    {
        var result = Check(command, arguments, caller.Role);
        if (result.IsGood())
        {
            try
            {
                result = await command.RunAsync(arguments, caller, deadline).ConfigureAwait(false);
            }
            catch (Exception defect)
            {
                result = Report(defect, caller);
            }
        }

        trail.Record(AuditKind.Call, caller, command, result, () => ("", string.Join(", ", arguments)));
        return result;
    }

    private static Status Check(PendingWrite write, Role role)
    {
        var description = write.Binding.Description;
        if (!description.IsWritable)
        {
            return Status.BadNotWritable;
        }

        if (role < description.WriteRole)
        {
            return Status.BadUserAccessDenied;
        }

        if (write.Operation.Objection is { } objection)
        {
            return objection.Status;
        }

        var fits = write.Operation.Value.Is(description.Type, description.ArrayLength);
        return fits ? Status.Good : Status.BadTypeMismatch;
    }

    private static Status Check(PlantCommand command, IReadOnlyList<TypedValue> arguments, Role role)
    {
        if (role < command.CallRole)
        {
            return Status.BadUserAccessDenied;
        }

        if (arguments.Count != command.Arguments.Count)
        {
            return arguments.Count < command.Arguments.Count ? Status.BadArgumentsMissing : Status.BadTooManyArguments;
        }

        var fit = arguments.Zip(command.Arguments).All(pair => pair.First.Is(pair.Second.Type));
        return fit ? Status.Good : Status.BadInvalidArgument;
    }

    private async Task RunAsync(PointWriter writer, List<PendingWrite> batch, Caller caller, CancellationToken deadline)
    {
        try
        {
            var writes = batch.ConvertAll(write => new BoundWrite(write.Point, write.Binding, write.Operation.Value));
            var results = await writer(writes, deadline).ConfigureAwait(false);
            for (var i = 0; i < results.Length; i++)
            {
                batch[i].Result = results[i];
            }
        }
        catch (Exception defect)
        {
            var failure = Report(defect, caller);
            batch.ForEach(write => write.Result = failure);
        }

        foreach (var write in batch)
        {
            if (!write.Binding.Description.IsRoutine || write.Result != Status.Good)
            {
                trail.Record(AuditKind.Write, caller, write.Point, write.Result, write.Describe);
                write.Finish();
            }
        }
    }

    private Status Report(Exception defect, Caller caller)
    {
        logger.RequestFailed(defect, caller.RemoteAddress);
        return Status.BadInternalError;
    }
}
