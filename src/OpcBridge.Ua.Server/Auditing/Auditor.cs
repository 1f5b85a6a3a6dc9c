using System.Net;
using OpcBridge.Core.Auditing;
using OpcBridge.Core.Statuses;
using OpcBridge.Ua.Server.Logging;
using OpcBridge.Ua.Server.Options;
using OpcBridge.Ua.Server.Resources;

namespace OpcBridge.Ua.Server.Auditing;

/// <summary>
/// Hands what is audited to the application as a record, and to engineers as an event (Part 4, 6.5). Called from any
/// thread.
/// </summary>
internal sealed class Auditor(UaServerOptions options, SharedResources shared)
{
    // Each has room of its own, and what may have moved an output is never limited.
    private readonly AuditThrottle refusals = new(
        shared.Limits.MaxAuditedRefusals, shared.Limits.MaxAuditedRefusalsPerAddress, shared.Time);
    private readonly AuditThrottle routine = new(
        shared.Limits.MaxAuditedRoutine, shared.Limits.MaxAuditedRoutinePerAddress, shared.Time);
    private readonly AuditThrottle notices = new(
        shared.Limits.MaxAuditedRoutine, shared.Limits.MaxAuditedRoutinePerAddress, shared.Time);
    private readonly AuditEvents events = new(shared, options.ApplicationUri);

    /// <summary>If not, an entry need not be made.</summary>
    public bool IsHeard => options.Audit is not null || shared.Events.HasListeners;

    /// <inheritdoc cref="UaServerOptions.HandlersDecide"/>
    public bool HandlersDecide => options.HandlersDecide;

    public void Record(AuditEntry entry)
    {
        var throttle = entry.IsEventOnly ? notices : entry.Kind == AuditKind.Refusal ? refusals : routine;
        if ((!entry.IsEventOnly || shared.Events.HasListeners)
            && throttle.Admits(SubjectOf(entry.Kind, entry.Actor, entry.Result)))
        {
            Send(entry, AuditRecord.TextOf(entry.Actor.Client.Address));
        }
    }

    /// <summary>Records an item of a Write or a Call. It is described only if it is not summed up.</summary>
    /// <param name="node">The variable or the method.</param>
    /// <param name="wasHandled">Whether it has reached the application.</param>
    public void Record(
        AuditKind kind, Actor actor, NodeId node, StatusCode result, bool wasHandled, Func<AuditEntry> describe)
    {
        var isEventOnly = wasHandled && HandlersDecide;
        var throttle = AuditRecord.MayHaveActed((Status)result) ? node.NamespaceIndex == 0 ? routine : null
            : isEventOnly ? notices
            : refusals;
        if ((!isEventOnly || shared.Events.HasListeners) && throttle?.Admits(SubjectOf(kind, actor, result)) != false)
        {
            Send(describe() with { IsEventOnly = isEventOnly }, AuditRecord.TextOf(actor.Client.Address));
        }
    }

    /// <summary>Gives each sum of entries that were past the limits a record of its own.</summary>
    public void ReportSums(bool onlyOverdue)
    {
        foreach (var throttle in new[] { refusals, routine, notices })
        {
            foreach (var (subject, count) in throttle.TakeSums(onlyOverdue))
            {
                var (kind, user, client, result) = subject;
                var actor = new Actor(user, new IPEndPoint(client ?? IPAddress.None, 0), shared.Now);
                var detail = subject.DescribeSum(count);
                var entry = new AuditEntry(
                    throttle == refusals
                        ? AuditKind.Refusal
                        : kind, NodeIds.AuditSecurityEventType, "Server", actor, result, detail);
                Send(entry with { IsEventOnly = throttle == notices }, AuditRecord.TextOf(client));
            }
        }
    }

    private static AuditSubject SubjectOf(AuditKind kind, Actor actor, StatusCode result) =>
        new(kind, actor.User, actor.Client.Address, (Status)result);

    private void Send(AuditEntry entry, string client)
    {
        var record = new AuditRecord(
            shared.Now,
            entry.Kind,
            entry.Actor.User,
            client,
            entry.Node,
            entry.OldValue,
            entry.NewValue,
            (Status)entry.Result,
            entry.Detail).Cleaned();
        try
        {
            (entry.IsEventOnly ? null : options.Audit)?.Invoke(record);
        }
        catch (Exception exception)
        {
            // What was audited has happened, and its client must still be told so.
            if (shared.Repeats.IsNews((this, exception.GetType())))
            {
                shared.Logger.AuditFailed(exception);
            }
        }

        if (shared.Events.HasListeners)
        {
            shared.Events.Raise(events.Of(entry, record));
        }
    }
}
