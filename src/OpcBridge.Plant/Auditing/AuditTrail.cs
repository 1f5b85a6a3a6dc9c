using System.Net;
using Microsoft.Extensions.Logging;
using OpcBridge.Core.Access;
using OpcBridge.Core.Auditing;
using OpcBridge.Core.Statuses;
using OpcBridge.Plant.Logging;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Auditing;

/// <summary>
/// Stores and logs who did what. What may have moved an output is never limited. Called from any thread.
/// </summary>
public sealed class AuditTrail : IDisposable
{
    // No user's name has a colon.
    private const string ReloadUser = "rule:reload";

    private const int RefusalsInAMinute = 100;
    private const int LoginsInAMinute = 600;

    private readonly IPlantStore? store;
    private readonly TimeProvider time;
    private readonly ILogger logger;
    private readonly AuditThrottle refusals;
    private readonly AuditThrottle logins;
    private readonly ITimer summing;
    private volatile bool isClosed;

    internal AuditTrail(IPlantStore? store, TimeProvider time, ILogger logger)
    {
        (this.store, this.time, this.logger) = (store, time, logger);
        refusals = new AuditThrottle(RefusalsInAMinute, RefusalsInAMinute / 5, time);
        logins = new AuditThrottle(LoginsInAMinute, LoginsInAMinute / 3, time);
        summing = time.CreateTimer(_ => RecordSums(), null, AuditThrottle.Period, AuditThrottle.Period);
    }

    /// <summary>
    /// Raised for what <see cref="RecordLogin"/> has recorded, so that other faces can tell their clients.
    /// </summary>
    public event Action<AuditRecord>? LoginRecorded;

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    /// <summary>Records a login, or its refusal, within the limits.</summary>
    public void RecordLogin(string user, IPAddress client, Status result, string detail)
    {
        var kind = result.IsBad() ? AuditKind.Refusal : AuditKind.Login;
        if (Admits(result.IsBad() ? refusals : logins, new AuditSubject(kind, user, client, result)))
        {
            var record = new AuditRecord(Now, kind, user, AuditRecord.TextOf(client), "", "", "", result, detail)
                .Cleaned();
            store?.Audit(record);
            LoginRecorded?.Invoke(record);
        }
    }

    /// <summary>
    /// Records what a face has cleaned and limited by itself. Logins and refusals are left to it to log.
    /// </summary>
    public void RecordAsItIs(AuditRecord record, string resultName)
    {
        store?.Audit(record);
        if (record.Kind == AuditKind.Write)
        {
            logger.Wrote(record.User, record.Client, record.Node, record.OldValue, record.NewValue, resultName);
        }
        else if (record is { Kind: AuditKind.Call, Node: not "" })
        {
            logger.Called(record.User, record.Client, record.Node, record.NewValue, resultName);
        }
    }

    public void Dispose()
    {
        isClosed = true;
        summing.Dispose();
        RecordSums();
    }

    /// <param name="describe">Gives the old and the new value. It is asked only if the record is not summed up.</param>
    internal void Record(
        AuditKind kind, Caller caller, PlantItem item, Status result, Func<(string Old, string New)> describe)
    {
        if (AuditRecord.MayHaveActed(result))
        {
            Store(kind, caller, item, result, describe());
        }
        else
        {
            RecordRefusal(kind, caller, item, result, describe);
        }
    }

    /// <summary>Records, within the limits, what is known to have moved nothing.</summary>
    /// <inheritdoc cref="Record" path="/param"/>
    internal void RecordRefusal(
        AuditKind kind, Caller caller, PlantItem item, Status result, Func<(string Old, string New)> describe)
    {
        if (Admits(refusals, new AuditSubject(kind, caller.User, caller.RemoteAddress.Address, result)))
        {
            Store(kind, caller, item, result, describe());
        }
    }

    internal void RecordReload(Edit edit)
    {
        var node = AuditRecord.PointPrefix + edit.Path;
        var record =
            new AuditRecord(Now, AuditKind.Reload, ReloadUser, "", node, "", edit.Verb, Status.Good, edit.What);
        store?.Audit(record.Cleaned());
    }

    private void Store(AuditKind kind, Caller caller, PlantItem item, Status result, (string Old, string New) values)
    {
        var client = AuditRecord.TextOf(caller.RemoteAddress.Address);
        var node = AuditRecord.PointPrefix + item.Path;
        var record =
            new AuditRecord(Now, kind, caller.User, client, node, values.Old, values.New, result, caller.Origin);
        RecordAsItIs(record.Cleaned(), result.Name());
    }

    private bool Admits(AuditThrottle throttle, AuditSubject subject) => isClosed || throttle.Admits(subject);

    private void RecordSums()
    {
        foreach (var (throttle, kind) in new[] { (refusals, AuditKind.Refusal), (logins, AuditKind.Login) })
        {
            foreach (var (subject, count) in throttle.TakeSums(onlyOverdue: false))
            {
                var client = AuditRecord.TextOf(subject.Client);
                store?.Audit(new AuditRecord(
                    Now, kind, subject.User, client, "", "", "", subject.Result, subject.DescribeSum(count)).Cleaned());
            }
        }
    }
}
