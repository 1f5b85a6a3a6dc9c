using System.Diagnostics;
using Microsoft.Extensions.Logging;
using OpcBridge.Core.Values;
using OpcBridge.Mqtt.Logging;
using OpcBridge.Plant.Monitoring;

namespace OpcBridge.Mqtt.Buffering;

/// <summary>
/// The changes that the broker has not acknowledged, in order: the newest in memory, and any that linger on disk.
/// </summary>
internal sealed class ChangeBuffer : IDisposable
{
    /// <summary>It fills only while the disk fails.</summary>
    private const int MemoryLimit = 500_000;

    /// <summary>The most that are copied while the lines cannot add any.</summary>
    private const int SpillBatch = 4096;

    /// <summary>While the link is up, a change is written if it is still there at the second look.</summary>
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(40);

    /// <summary>In an outage, changes are gathered only this long.</summary>
    private static readonly TimeSpan OutageLookInterval = TimeSpan.FromMilliseconds(4);

    /// <summary>In an outage, the disk is flushed no more often than history's is.</summary>
    private static readonly TimeSpan FlushInterval = TimeSpan.FromMilliseconds(80);

    private readonly Queue<Change> memory = new();
    private readonly SegmentStore disk;
    private readonly Uplink status;
    private readonly ILogger logger;
    private readonly ManualResetEventSlim hasChanges = new(false, spinCount: 0);
    private readonly OnceAMinute lossLog = new();
    private readonly OnceAMinute skipLog = new();
    private readonly Thread spiller;
    private TaskCompletionSource arrival = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long serial;
    private long lostInMemory;
    private long unsendable;
    private long lostAtLastLog;
    private long? unflushedSince;
    private bool hasDiskFailed;
    private volatile bool isStopping;

    public ChangeBuffer(string folder, long limit, Uplink status, ILogger logger)
    {
        (disk, this.status, this.logger) = (new SegmentStore(folder, limit), status, logger);
        serial = disk.LastSerial;
        OnDisk(disk.Open);
        (spiller = new Thread(SpillWhatLingers) { Name = "MQTT buffer", IsBackground = true }).Start();
    }

    /// <summary>That of the newest change.</summary>
    public long Serial => Volatile.Read(ref serial);

    /// <summary>Counts the changes that have gone for lack of room, or were damaged.</summary>
    public long Lost { get; private set; }

    /// <summary>Completes when there is a change after this moment.</summary>
    public Task Arrival
    {
        get
        {
            lock (memory)
            {
                return (arrival = arrival.Task.IsCompleted
                    ? new(TaskCreationOptions.RunContinuationsAsynchronously)
                    : arrival).Task;
            }
        }
    }

    /// <summary>From any thread. It waits for neither the disk nor the broker.</summary>
    public void Add(string path, Sample? sample)
    {
        lock (memory)
        {
            lostInMemory += memory.Count >= MemoryLimit && memory.TryDequeue(out _) ? 1 : 0;
            memory.Enqueue(new Change(++serial, path, sample));
            arrival.TrySetResult();
            hasChanges.Set();
        }
    }

    public List<Change> Peek(int most)
    {
        lock (disk)
        {
            var stored = disk.Peek(most);
            lock (memory)
            {
                return stored.Count > 0 ? stored : [.. memory.Take(most)];
            }
        }
    }

    /// <param name="skipped">For each change that could not be sent, why not.</param>
    public void Acknowledge(long upTo, int published, IReadOnlyList<string> skipped) => OnDisk(() =>
    {
        Forget(upTo);
        status.Published += published;
        unsendable += skipped.Count;
        if (skipped is [var reason, ..] && skipLog.TryPass())
        {
            logger.Skipped(reason);
        }

        disk.Acknowledge(upTo);
    });

    /// <summary>What is left goes to the disk.</summary>
    public void Dispose()
    {
        isStopping = true;
        hasChanges.Set();
        spiller.Join();
        OnDisk(() =>
        {
            Spill(Serial);
            disk.Flush();
        });
        disk.Dispose();
    }

    private void SpillWhatLingers()
    {
        while (!isStopping)
        {
            hasChanges.Wait(unflushedSince is null ? Timeout.InfiniteTimeSpan : FlushInterval);
            var (seen, isOutage) = (Serial, !status.IsConnected);
            Thread.Sleep(isOutage && !hasDiskFailed ? OutageLookInterval : LookInterval);
            OnDisk(() =>
            {
                Spill(seen);
                if (unflushedSince is { } since && Stopwatch.GetElapsedTime(since) >= FlushInterval)
                {
                    unflushedSince = null;
                    disk.Flush();
                }
            });
        }
    }

    /// <summary>Writes batches for as long as they begin with one of the changes up to a serial.</summary>
    private void Spill(long upTo)
    {
        while (OldestBatch(upTo) is [_, ..] changes)
        {
            Forget(disk.Append(changes));

            // A flush would hold up the sending of a backlog.
            unflushedSince ??= status.IsConnected ? null : Stopwatch.GetTimestamp();
            hasDiskFailed = false;
            status.SetDiskProblem("");
        }
    }

    private Change[] OldestBatch(long ifHoldsUpTo)
    {
        lock (memory)
        {
            if (memory.Count == 0 && !isStopping)
            {
                hasChanges.Reset();
            }

            return memory.TryPeek(out var oldest) && oldest.Serial <= ifHoldsUpTo ? [.. memory.Take(SpillBatch)] : [];
        }
    }

    private void Forget(long upTo)
    {
        lock (memory)
        {
            while (memory.TryPeek(out var oldest) && oldest.Serial <= upTo)
            {
                memory.Dequeue();
            }
        }
    }

    private void OnDisk(Action work)
    {
        lock (disk)
        {
            try
            {
                work();
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                var problem = $"The MQTT buffer cannot be written, so changes wait in memory. {e.Message}";
                if (!hasDiskFailed)
                {
                    logger.BufferFailed(problem);
                }

                hasDiskFailed = true;
                status.SetDiskProblem(problem);
            }

            Report();
        }
    }

    private void Report()
    {
        (status.Waiting, status.BufferedBytes) = (Serial - disk.Acknowledged, disk.Bytes);
        Lost = disk.Lost + Volatile.Read(ref lostInMemory);
        status.Dropped = Lost + unsendable;
        if (Lost > lostAtLastLog && (isStopping || lossLog.TryPass()))
        {
            logger.Dropped(Lost - lostAtLastLog);
            lostAtLastLog = Lost;
        }
    }
}
