using OpcBridge.Core.Access;
using OpcBridge.Core.Auditing;
using OpcBridge.Ua.Server.Auditing;
using OpcBridge.Ua.Server.Nodes;
using OpcBridge.Ua.Server.Sessions;

namespace OpcBridge.Ua.Server.Methods;

/// <summary>Call (Part 4, 5.12.2). The methods of a request start in its order and run side by side.</summary>
internal sealed class CallService(
    AddressSpace space, SubscriptionMethods standard, Auditor auditor, RunningCommands commands, ILogger logger)
{
    public async Task<ServiceResponse> CallAsync(CallRequest request, RequestContext context)
    {
        using var command = commands.Begin(context);
        var results = await Task.WhenAll(
            request.MethodsToCall.Select(call => CallAndAuditAsync(call, context, command.Withdrawn)));
        return command.WasCancelledInTime(results.Select(result => result.StatusCode))
            ? StatusCodes.BadRequestCancelledByClient
            : new CallResponse(results);
    }

    private static CallMethodResult Failed(StatusCode status) => new(status, [], []);

    // Part 4, 5.12.2.2: the id may also be that of the method on the object's type.
    private static MethodNode? MethodOf(Node owner, MethodNode? named) => named?.Parent switch
    {
        { } parent when parent.Id == owner.Id => named,
        TypeNode type when (owner.TypeDefinition as TypeNode)?.IsOrDerivesFrom(type) == true =>
            owner.References.ToArray()
                .Select(reference => reference.Target).OfType<MethodNode>()
                .FirstOrDefault(own => own.BrowseName == named.BrowseName),
        _ => null,
    };

    private async Task<CallMethodResult> CallAndAuditAsync(
        CallMethodRequest call, RequestContext context, CancellationToken timeout)
    {
        var actor = context.Actor with { User = context.Session.Caller.User };
        var refusal = Check(call, context.Session.Caller.Role, out var method);
        var wasHandled = method is { IsExecutable: true, Handler: not null }
            && (refusal is null || auditor.HandlersDecide);
        var result = refusal is null || wasHandled
            ? await InvokeAsync(method!, call.InputArguments, context.Session, timeout)
            : refusal.Value;
        var status = result.StatusCode;
        auditor.Record(AuditKind.Call, actor, call.MethodId, status, wasHandled, () =>
            AuditEntries.Call(actor, context.Session.Name, call, status));

        // The server's own refusal also says which of the arguments are wrong.
        return refusal?.StatusCode == status ? refusal.Value : result;
    }

    /// <returns>Null if the call may go ahead.</returns>
    private CallMethodResult? Check(CallMethodRequest call, Role role, out MethodNode? method)
    {
        method = null;
        if (space.Resolve(call.ObjectId) is not { } owner)
        {
            return Failed(StatusCodes.BadNodeIdUnknown);
        }

        method = MethodOf(owner, space.Resolve(call.MethodId) as MethodNode);
        if (method is not { IsExecutable: true })
        {
            return Failed(StatusCodes.BadMethodInvalid);
        }

        if (!method.MayCall(role))
        {
            return Failed(StatusCodes.BadUserAccessDenied);
        }

        var inputs = call.InputArguments;
        if (inputs.Length != method.InputTypes.Length)
        {
            return Failed(inputs.Length < method.InputTypes.Length
                ? StatusCodes.BadArgumentsMissing
                : StatusCodes.BadTooManyArguments);
        }

        StatusCode[] checks = [.. inputs.Zip(
            method.InputTypes, (input, type) => input.IsScalarOf(type) ? default : StatusCodes.BadTypeMismatch)];
        return checks.Any(check => check.IsBad)
            ? new CallMethodResult(StatusCodes.BadInvalidArgument, checks, [])
            : null;
    }

    private async Task<CallMethodResult> InvokeAsync(
        MethodNode method, Variant[] inputs, Session session, CancellationToken timeout)
    {
        try
        {
            var result = method.Handler is { } handler
                ? await handler(inputs, session.Caller, timeout)
                : standard.Call(method.Id, inputs, session);
            return new CallMethodResult(result.Status, [], result.Status.IsBad ? [] : [.. result.Outputs]);
        }
        catch (Exception exception)
        {
            return Failed(HandlerFailure.Report(exception, session.Caller, logger, timeout));
        }
    }
}
