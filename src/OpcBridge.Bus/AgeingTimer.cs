using OpcBridge.Core.Timing;

namespace OpcBridge.Bus;

/// <summary>Lets a line's values lapse on time while its thread waits for the port.</summary>
public sealed class AgeingTimer : IDisposable
{
    // No value is given less than this to live, so none can lapse between two looks unforeseen.
    private static readonly TimeSpan LongestSleep = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly Action<Exception> onDefect;
    private readonly BusLine line;
    private readonly ITimer timer;
    private bool isDisposed;

    /// <param name="onDefect">Told if a defect has stopped the timer.</param>
    public AgeingTimer(BusLine line, Action<Exception> onDefect)
    {
        (this.line, this.onDefect) = (line, onDefect);
        timer = line.Time.CreateTimer(_ => Tick(), null, LongestSleep, Timeout.InfiniteTimeSpan);
    }

    public void Dispose()
    {
        lock (gate)
        {
            isDisposed = true;
            timer.Dispose();
        }
    }

    private void Tick()
    {
        try
        {
            var sleep = Durations.Min(line.Age() - line.Time.Monotonic(), LongestSleep);
            lock (gate)
            {
                _ = isDisposed
                    || timer.Change(Durations.Max(sleep, TimeSpan.FromMilliseconds(1)), Timeout.InfiniteTimeSpan);
            }
        }
        catch (Exception defect)
        {
            onDefect(defect);
        }
    }
}
