using System.Diagnostics.CodeAnalysis;
using OpcBridge.Bus.Ports.Linux;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus;

/// <summary>The thread that steps a line. It waits only for the port, and for the time of the next step.</summary>
/// <param name="onDefect">Told if a defect has stopped the line. Whoever serves its values must then stop too.</param>
[SuppressMessage("Design", "CA1001", Justification = "Its event makes no handle, and may be set after the stop.")]
public sealed class LineThread(BusLine line, Action<Exception> onDefect) : ILineRunner
{
    private readonly ManualResetEventSlim work = new(false, spinCount: 0);
    private readonly TaskCompletionSource stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Queue<(Action Change, TaskCompletionSource Done)> changes = new();
    private volatile bool isStopping;

    public void Start()
    {
        line.WorkArrived += work.Set;
        new Thread(Run) { Name = $"Bus {line.Options.Name}", IsBackground = true }.Start();
    }

    public Task BetweenStepsAsync(Action change)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        bool hasStopped;
        lock (changes)
        {
            changes.Enqueue((change, done));
            hasStopped = stopped.Task.IsCompleted;
        }

        if (hasStopped)
        {
            MakeChanges();
        }

        work.Set();
        return done.Task;
    }

    public Task StopAsync()
    {
        isStopping = true;
        work.Set();
        return stopped.Task;
    }

    private void Run()
    {
        using var ageing = new AgeingTimer(line, onDefect);
        try
        {
            StepUntilStopped();
        }
        catch (Exception defect)
        {
            onDefect(defect);
        }

        line.WorkArrived -= work.Set;
        lock (changes)
        {
            stopped.SetResult();
        }

        MakeChanges();
    }

    private void StepUntilStopped()
    {
        if (OperatingSystem.IsLinux())
        {
            Terminal.UsePreciseTimers();
        }

        for (work.Reset(); !isStopping; work.Reset())
        {
            MakeChanges();
            var idle = line.Step() - line.Time.Monotonic();
            if (idle > TimeSpan.Zero)
            {
                work.Wait((int)Math.Ceiling(idle.TotalMilliseconds));
            }
        }
    }

    private void MakeChanges()
    {
        while (TakeChange() is var (change, done))
        {
            try
            {
                line.Change(change);
                done.SetResult();
            }
            catch (Exception defect)
            {
                onDefect(defect);
                done.SetException(defect);
            }
        }
    }

    private (Action, TaskCompletionSource)? TakeChange()
    {
        lock (changes)
        {
            return changes.TryDequeue(out var next) ? next : null;
        }
    }
}
