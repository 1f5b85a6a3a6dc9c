using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Stations;

public enum Admission
{
    Queued,
    Offline,
    QueueFull,
}

/// <summary>The jobs of one module. Any thread may add one; the line's thread runs them.</summary>
internal sealed class JobQueue
{
    public const int Capacity = 256;

    private readonly Queue<Job> waiting = new();
    private IEnumerator<TimeSpan>? running;
    private volatile int count;
    private bool closed;

    public int Count => count;

    public bool IsEmpty => count == 0;

    /// <summary>
    /// When the job at the head may go on; in the past, when it last ran, so that modules take turns.
    /// </summary>
    public TimeSpan ReadyAt { get; private set; }

    public Admission Add(Job job)
    {
        lock (waiting)
        {
            if (closed || count == Capacity)
            {
                return closed ? Admission.Offline : Admission.QueueFull;
            }

            waiting.Enqueue(job);
            count++;
            return Admission.Queued;
        }
    }

    /// <summary>Runs the job at the head until it pauses or ends.</summary>
    public void Advance(StationLink link)
    {
        running ??= Take().Run(link).GetEnumerator();
        if (running.MoveNext())
        {
            ReadyAt = Durations.Max(running.Current, link.Now);
            return;
        }

        running.Dispose();
        running = null;
        ReadyAt = link.Now;
        lock (waiting)
        {
            count--;
        }
    }

    /// <summary>Takes no more jobs, and ends those that are left. The link must be unable to send by now.</summary>
    public void Close(StationLink link)
    {
        lock (waiting)
        {
            closed = true;
        }

        while (!IsEmpty)
        {
            Advance(link);
        }
    }

    private Job Take()
    {
        lock (waiting)
        {
            return waiting.Dequeue();
        }
    }
}
