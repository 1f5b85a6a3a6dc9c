namespace OpcBridge.Bus.Scheduling;

/// <summary>Gives the polls a break after each second of urgent work.</summary>
/// <remarks>
/// A watchdog with thousands of outputs keeps a line busy for longer than a value stays Good. Without breaks, every
/// healthy module on the line would turn Uncertain. The first second, which is all that most trips need, has none.
/// </remarks>
public sealed class UrgentBreaks
{
    private static readonly TimeSpan WorkBetweenBreaks = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Length = TimeSpan.FromMilliseconds(250);

    private TimeSpan workSinceBreak;
    private TimeSpan breakEndsAt;

    /// <summary>The most that breaks add to so much urgent work.</summary>
    /// <param name="work">The line time of its exchanges that are answered.</param>
    /// <param name="longestPoll">The last poll of a break may start just before its end.</param>
    public static TimeSpan AddedTo(TimeSpan work, TimeSpan longestPoll) =>
        (Length + longestPoll) * Math.Floor(work / WorkBetweenBreaks);

    internal bool IsBreak(TimeSpan now) => now < breakEndsAt;

    internal void RecordWork(TimeSpan start, TimeSpan end)
    {
        workSinceBreak += end - start;
        if (workSinceBreak >= WorkBetweenBreaks)
        {
            workSinceBreak = TimeSpan.Zero;
            breakEndsAt = end + Length;
        }
    }

    internal void EndBreak() => breakEndsAt = TimeSpan.Zero;

    internal void RecordIdle() => workSinceBreak = TimeSpan.Zero;
}
