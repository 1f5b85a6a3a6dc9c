using System.Runtime.ExceptionServices;
using OpcBridge.Bus;

namespace OpcBridge.Plant.Tests.Support;

/// <summary>Runs a line on the test's own thread, which steps it.</summary>
internal sealed class SteppedByHand(BusLine line) : ILineRunner, IDisposable
{
    private readonly AgeingTimer ageing = new(line, ExceptionDispatchInfo.Throw);
    private TaskCompletionSource? stepping;

    public BusLine Line => line;

    public bool IsStopped { get; private set; }

    /// <summary>Until it completes, the line takes no change, as if it waited for a slow module.</summary>
    public Task Stall { get; set; } = Task.CompletedTask;

    // A timer of the simulated clock may fire within a step, while that waits for the port.
    private Task StepInHand => stepping?.Task ?? Task.CompletedTask;

    public TimeSpan Step()
    {
        var step = new TaskCompletionSource();
        stepping = step;
        var next = line.Step();
        step.SetResult();
        return next;
    }

    public void Start()
    {
        // The test steps it.
    }

    public async Task BetweenStepsAsync(Action change)
    {
        await Stall.ConfigureAwait(false);
        await StepInHand.ConfigureAwait(false);
        line.Change(change);
    }

    public async Task StopAsync()
    {
        await StepInHand.ConfigureAwait(false);
        IsStopped = true;
        Dispose();
    }

    public void Dispose() => ageing.Dispose();
}
