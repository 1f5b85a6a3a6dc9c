using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;
using OpcBridge.Configuration;
using OpcBridge.Core.Auditing;

namespace OpcBridge.History;

/// <summary>
/// Writes changes and the audit trail to the store on a thread of its own, and rides out a failing disk.
/// </summary>
public sealed class Recorder : IDisposable
{
    public const int BacklogLimit = 250_000;

    /// <summary>
    /// On a smaller disk the journal stays short. A disk that fills later fails a write, and the store is then opened
    /// again.
    /// </summary>
    private const long RoomForALongJournal = 128 * 1024 * 1024;

    // With a commit and a slice of retention, this keeps what a kill can take below 250 ms.
    private static readonly TimeSpan CommitInterval = TimeSpan.FromMilliseconds(80);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    /// <summary>
    /// How often an idle store notes that the bridge is alive, and so how early the gap after a kill may start.
    /// </summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, Series> series = [];
    private readonly List<Change> batch = [];
    private readonly List<AuditRecord> auditBatch = [];
    private readonly AutoResetEvent wake = new(false);
    private readonly StoreFolder folder;
    private readonly Backlog backlog;
    private readonly TimeProvider time;
    private readonly ILogger logger;
    private readonly DateTime createdAt;
    private Thread? thread;
    private (HistoryStore Store, Retention Retention)? open;
    private Dictionary<string, uint>? storedEdges;
    private long? lastWrite;
    private long? loggedRoom;
    private bool isTidying;
    private bool isReplaced;
    private volatile bool isDamaged;
    private volatile bool stopping;

    /// <summary>Opens the store if it can. A disk that fails is no reason not to start.</summary>
    /// <exception cref="InvalidDataException">
    /// The store is from a newer release, or another bridge is using it.
    /// </exception>
    public Recorder(
        string dataFolder, HistoryConfig config, TimeProvider time, ILogger logger, int backlogLimit = BacklogLimit)
    {
        (folder, backlog, Config, this.time, this.logger) =
            (new StoreFolder(dataFolder), new Backlog(backlogLimit), config, time, logger);
        createdAt = Now;
        try
        {
            Attempt(mayRefuse: true);
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>Raised on the recorder's thread when <see cref="Error"/> has changed.</summary>
    public event Action? ErrorChanged;

    public HistoryConfig Config { get; }

    public string Path => folder.Path;

    /// <summary>Why nothing is being stored; empty while all is well.</summary>
    public string Error { get; private set; } = "";

    /// <summary>Stands in for the size of the disk.</summary>
    internal long? RoomOnDisk { get; set; }

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public void Start() => (thread = new Thread(Run) { Name = "History", IsBackground = true }).Start();

    internal Series SeriesOf(string node)
    {
        lock (backlog.Gate)
        {
            return series.GetOrAdd(node, _ => new Series(node, backlog, storedEdges?.GetValueOrDefault(node)));
        }
    }

    public void Audit(AuditRecord record) => backlog.Add(record);

    /// <summary>Whether all that has been added so far reached the disk within the time.</summary>
    public async Task<bool> TryFlushAsync(TimeSpan timeout)
    {
        if (Error.Length > 0 || stopping)
        {
            return false;
        }

        var written = backlog.WhenWritten();
        wake.Set();
        await ((Task)written.WaitAsync(timeout, time)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return written is { IsCompleted: true, Result: true };
    }

    /// <summary>Has the store set aside, if a reader has found it damaged.</summary>
    public void NoteReadFailure(Exception failure)
    {
        if (failure.IsDamage())
        {
            isDamaged = true;
        }
    }

    /// <summary>Writes what is left.</summary>
    public void Dispose()
    {
        stopping = true;
        wake.Set();
        thread?.Join();
        Attempt(mayRefuse: false);
        Close();
        folder.Dispose();
        wake.Dispose();
    }

    /// <summary>One turn of the recorder's thread.</summary>
    internal void Attempt(bool mayRefuse = false)
    {
        var (now, waiters) = (Now, backlog.MoveTo(batch, auditBatch));
        try
        {
            Write(now);
            SetError("");
        }
        catch (Exception e) when (e is SqliteException or IOException or UnauthorizedAccessException
            || (e is InvalidDataException && !mayRefuse))
        {
            Close();
            isDamaged |= e.IsDamage();
            SetError(e.Message.TrimEnd('.'));
        }

        waiters?.SetResult(batch.Count + auditBatch.Count == 0);
    }

    private void Run()
    {
        while (!stopping)
        {
            wake.WaitOne(Error.Length == 0 ? CommitInterval : RetryInterval);
            Attempt();
        }
    }

    private void Write(DateTime now)
    {
        CloseIfUnusable();
        var (store, retention) = open ??= Open();

        // Old records may be all that stands between a full disk and room for new ones.
        isTidying |= Error.Length > 0 && retention.Work();
        var isDue = lastWrite is not { } last || time.GetElapsedTime(last) >= Heartbeat || Error.Length > 0;
        if (batch.Count + auditBatch.Count > 0 || isDue)
        {
            store.Write(batch, auditBatch, now);
            lastWrite = time.GetTimestamp();
            batch.Clear();
            auditBatch.Clear();
            backlog.Release();
            isTidying = true;
        }

        Restate();
        isTidying = isTidying && retention.Work();
    }

    /// <summary>Records present values where the store's last word on a node is not true.</summary>
    private void Restate()
    {
        if (backlog.HasLost)
        {
            backlog.HasLost = false;
            series.Values.ToList().ForEach(node => node.CatchUp(Now));
        }

        var passed = backlog.TakeOverlaps(Now);
        foreach (var node in isReplaced || passed.Contains(null) ? series.Values : passed.OfType<Series>())
        {
            node.Restate(Now);
        }

        isReplaced = false;
    }

    private void CloseIfUnusable()
    {
        if (isDamaged)
        {
            Close();
            logger.StoreSetAside(folder.SetAside(Now));
            isDamaged = false;
        }
        else if (open is not null && !File.Exists(folder.Path))
        {
            Close();
            folder.Dispose();
            logger.StoreDeleted(folder.Path);
        }
    }

    private void Close()
    {
        open?.Store.Dispose();
        open = null;
    }

    private (HistoryStore, Retention) Open()
    {
        folder.Claim();
        var store = new HistoryStore(folder.Path);
        open = (store, new Retention(store.Connection, time, FindRoom));
        if ((RoomOnDisk ?? folder.Room()) >= RoomForALongJournal)
        {
            store.UseLongJournal();
        }

        isReplaced |= store.IsNew && storedEdges is not null;
        open.Value.Retention.Adopt(Config);
        if (storedEdges is null)
        {
            var ends = store.EndPreviousRun();
            var edges = store.ReadEdges();
            lock (backlog.Gate)
            {
                storedEdges = edges;
                backlog.Overlaps.EnqueueRange(ends.Where(end => end > createdAt).Select(end => ((Series?)null, end)));
            }

            series.Values.ToList().ForEach(node => node.Adopt(edges.GetValueOrDefault(node.Node), Now));
        }

        return open.Value;
    }

    /// <summary>Logs it when the disk is first found too small, and each time that its room has halved.</summary>
    private long? FindRoom()
    {
        var room = RoomOnDisk ?? folder.Room();
        if (Config.IsOn && room < (loggedRoom / 2 ?? Config.Bytes))
        {
            logger.DiskTooSmall(folder.Path, room.Value >> 20, Config.Bytes >> 20);
            loggedRoom = room;
        }

        return room;
    }

    private void SetError(string error)
    {
        if (error == Error)
        {
            return;
        }

        if (error.Length == 0)
        {
            logger.RecordingAgain();
        }
        else if (Error.Length == 0)
        {
            logger.NotRecording(folder.Path, error);
        }

        Error = error;
        ErrorChanged?.Invoke();
    }
}
