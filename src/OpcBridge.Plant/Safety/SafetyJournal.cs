using Microsoft.Extensions.Logging;
using OpcBridge.Core.Auditing;
using OpcBridge.Core.Statuses;
using OpcBridge.Plant.Logging;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Safety;

/// <summary>Something that the bridge has done by a rule, or could not do.</summary>
public sealed record SafetyEvent(DateTime Time, string Text, bool IsProblem);

/// <summary>Tells the audit trail, the log and the page what watchdogs and pulses do. Any thread may call it.</summary>
public sealed class SafetyJournal
{
    // No user's name has a colon.
    internal const string WatchdogUser = "rule:watchdog";
    internal const string PulseUser = "rule:pulse";

    private const int EventsKept = 20;

    private readonly Queue<SafetyEvent> latest = new();
    private readonly IPlantStore? store;
    private readonly TimeProvider time;
    private readonly ILogger logger;

    internal SafetyJournal(IPlantStore? store, TimeProvider time, ILogger logger)
    {
        this.store = store;
        this.time = time;
        this.logger = logger;
    }

    /// <summary>The newest first.</summary>
    public IReadOnlyList<SafetyEvent> Latest
    {
        get
        {
            lock (latest)
            {
                return [.. latest.Reverse()];
            }
        }
    }

    /// <param name="text">A sentence.</param>
    internal void Record(
        string user, string path, (string Old, string New) values, Status result, string text, bool isProblem)
    {
        var record = new AuditRecord(
            time.GetUtcNow().UtcDateTime,
            AuditKind.Write,
            user,
            Client: "",
            AuditRecord.PointPrefix + path,
            values.Old,
            values.New,
            result,
            text).Cleaned();
        store?.Audit(record);
        logger.RuleActed(isProblem ? LogLevel.Warning : LogLevel.Information, record.Detail);
        lock (latest)
        {
            latest.Enqueue(new SafetyEvent(record.Time, record.Detail, isProblem));
            if (latest.Count > EventsKept)
            {
                latest.Dequeue();
            }
        }
    }
}
