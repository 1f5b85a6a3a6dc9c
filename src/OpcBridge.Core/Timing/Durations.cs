namespace OpcBridge.Core.Timing;

/// <summary>
/// Instants are durations on the monotonic clock, which a change of the wall clock does not move.
/// </summary>
public static class Durations
{
    public static TimeSpan Monotonic(this TimeProvider time)
    {
        // GetElapsedTime goes through a double, which drops microseconds of a large timestamp.
        var (seconds, fraction) = Math.DivRem(time.GetTimestamp(), time.TimestampFrequency);
        return new TimeSpan(
            (seconds * TimeSpan.TicksPerSecond) + (fraction * TimeSpan.TicksPerSecond / time.TimestampFrequency));
    }

    public static TimeSpan Min(TimeSpan a, TimeSpan b) => a < b ? a : b;

    public static TimeSpan Max(TimeSpan a, TimeSpan b) => a > b ? a : b;

    /// <summary>A moving average, in which one outlier counts for an eighth.</summary>
    public static TimeSpan Smooth(TimeSpan average, TimeSpan sample) => average + ((sample - average) / 8);
}
