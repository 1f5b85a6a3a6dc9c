using Microsoft.Extensions.Logging;
using OpcBridge.Bus.Health;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Scheduling;

/// <summary>Measures a line's load and cycle time, and says when it is overloaded.</summary>
internal sealed class LineMeter(BusStatus status, ILogger logger, TimeSpan start)
{
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(2);

    // A line at the edge of its capacity goes in and out of overload, and must not fill the log.
    private static readonly TimeSpan CalmBeforeLoggingAgain = TimeSpan.FromHours(1);

    private TimeSpan windowStart = start;
    private TimeSpan busy;
    private TimeSpan cycleSum;
    private int cycles;
    private TimeSpan? lastOverload;

    public void AddBusyTime(TimeSpan time) => busy += time;

    public void AddCycle(TimeSpan time)
    {
        cycleSum += time;
        cycles++;
    }

    public void Update(string bus, TimeSpan now, in LineForecast forecast)
    {
        if (now - windowStart < Window)
        {
            return;
        }

        status.Load = Math.Min(busy / (now - windowStart), 1);
        status.CycleTime = cycles > 0 ? cycleSum / cycles : Durations.Min(status.CycleTime, forecast.CycleTime);
        (windowStart, busy, cycleSum, cycles) = (now, TimeSpan.Zero, TimeSpan.Zero, 0);

        status.SetOverloaded(forecast.Overloaded);
        if (forecast.Overloaded)
        {
            if (lastOverload is null || now - lastOverload > CalmBeforeLoggingAgain)
            {
                logger.Overloaded(bus, forecast.DescribeOverload());
            }

            lastOverload = now;
        }
    }
}
