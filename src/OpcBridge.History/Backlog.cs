using OpcBridge.Core.Auditing;

namespace OpcBridge.History;

/// <summary>What is waiting for the disk. Any thread adds to it, under a lock that is never held for long.</summary>
internal sealed class Backlog(int capacity)
{
    public const int AuditCapacity = 50_000;

    /// <summary>Refusals wait beside the other records, and take none of their room.</summary>
    public const int RefusalCapacity = 5_000;

    /// <summary>A list that has grown past this, in a burst or while the disk was away, is not used again.</summary>
    private const int LongestListKept = 16_384;

    private List<Change> changes = [];

    // The two lists take turns. A new one for each commit would grow on the lines' threads, under the lock, and into
    // the large object heap, which only a full collection frees.
    private List<Change> spare = [];
    private List<AuditRecord> audit = [];
    private TaskCompletionSource<bool>? waiting;
    private (int Changes, int Audit) held;
    private (int Waiting, int Held) refusals;
    private int auditDropped;

    /// <summary>Guards the backlog, and every <see cref="Series"/> that feeds it.</summary>
    public Lock Gate { get; } = new();

    /// <summary>Whether some series has found no room since this was last cleared.</summary>
    public bool HasLost { get; set; }

    /// <summary>
    /// Under the lock: the times that a clock which stepped back has yet to reach again, for a series or (null) for
    /// all.
    /// </summary>
    public PriorityQueue<Series?, DateTime> Overlaps { get; } = new();

    public bool HasRoom => held.Changes + changes.Count < capacity;

    /// <summary>Under the lock. Only a gap is added when there is no room.</summary>
    public void Add(in Change change) => changes.Add(change);

    public void Add(AuditRecord record)
    {
        lock (Gate)
        {
            // The trail has room of its own, so that neither can crowd the other out.
            var refused = refusals.Waiting + refusals.Held;
            if (record.IsRefusal ? refused >= RefusalCapacity : held.Audit + audit.Count - refused >= AuditCapacity)
            {
                auditDropped++;
                return;
            }

            audit.Add(auditDropped == 0
                ? record
                : record with { Detail = $"{record.Detail} ({auditDropped} records before this could not be stored)" });
            (auditDropped, refusals.Waiting) = (0, refusals.Waiting + (record.IsRefusal ? 1 : 0));
        }
    }

    /// <summary>
    /// Completes after the next attempt to write all that has been added so far, with whether it succeeded.
    /// </summary>
    public Task<bool> WhenWritten()
    {
        lock (Gate)
        {
            return (waiting ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    /// <summary>
    /// Moves everything to the end of a batch, which still takes up room until it is released. One thread calls this.
    /// </summary>
    public TaskCompletionSource<bool>? MoveTo(List<Change> batch, List<AuditRecord> auditBatch)
    {
        List<Change> taken;
        List<AuditRecord> takenAudit;
        TaskCompletionSource<bool>? waiters;
        lock (Gate)
        {
            taken = changes;
            changes = spare;
            takenAudit = audit;
            audit = [];
            waiters = waiting;
            waiting = null;
            held = (held.Changes + taken.Count, held.Audit + takenAudit.Count);
            refusals = (0, refusals.Held + refusals.Waiting);
        }

        batch.AddRange(taken);
        auditBatch.AddRange(takenAudit);
        taken.Clear();
        spare = taken.Capacity <= LongestListKept ? taken : [];
        return waiters;
    }

    /// <summary>Takes the overlaps that the clock has passed.</summary>
    public List<Series?> TakeOverlaps(DateTime now)
    {
        List<Series?> passed = [];
        lock (Gate)
        {
            while (Overlaps.TryPeek(out _, out var end) && end < now)
            {
                passed.Add(Overlaps.Dequeue());
            }
        }

        return passed;
    }

    public void Release()
    {
        lock (Gate)
        {
            (held, refusals.Held) = (default, 0);
        }
    }
}
