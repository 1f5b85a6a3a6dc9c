using OpcBridge.Bus.Health;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Scheduling;

/// <summary>What a line can do with the polls that are asked of it.</summary>
/// <param name="ShortestPeriod">
/// Zero if the line has time to spare. Otherwise the period that fills it: polls with a longer interval keep theirs,
/// and all the others get this one, which is the fairest share there is (max-min).
/// </param>
/// <param name="CycleTime">The mean time between two reads of the same inputs.</param>
/// <param name="Load">The share of the time that the line is taken, from 0 to 1.</param>
/// <param name="Overloaded">Whether a poll that asks for an interval does not get it.</param>
/// <param name="RoundTime">The time to run each regular poll once.</param>
public readonly record struct LineForecast(
    TimeSpan ShortestPeriod, TimeSpan CycleTime, double Load, bool Overloaded, TimeSpan RoundTime)
{
    /// <summary>The most exchanges in one step of a write: a fresh read, the command and a readback.</summary>
    private const int ExchangesInAStep = 3;

    /// <summary>The longest that one step of a write or a fresh read takes, on a line with no fault.</summary>
    internal TimeSpan LongestStep => LongestCost * ExchangesInAStep;

    private TimeSpan LongestCost { get; init; }

    public TimeSpan PeriodOf(Poll poll) => Durations.Max(poll.Interval, ShortestPeriod);

    /// <summary>The longest time between two runs of a poll on a line with no fault, whatever clients do.</summary>
    public TimeSpan LongestGapOf(Poll poll)
    {
        // It waits until the line has nothing more pressing, which others keep falling due against, or until its
        // deadline.
        var (clients, spare) = (AllowanceOf(poll) + LongestStep, 1 - Load + (poll.Cost / PeriodOf(poll)));
        var untilIdle = (OthersThan(poll) + clients) / Math.Max(spare, 0.001);
        return PeriodOf(poll) + Durations.Min(untilIdle, PeriodOf(poll) + LongestCost + clients);
    }

    /// <summary>How long a poll that is due lets clients go ahead of it. The step in hand comes on top.</summary>
    internal TimeSpan AllowanceOf(Poll poll) => Durations.Min(OthersThan(poll), PeriodOf(poll) + LongestCost) / 2;

    /// <summary>What an overload means and what to do about it, as a sentence that lacks the line's name.</summary>
    public string DescribeOverload() =>
        "cannot poll as often as asked, and shares the line: "
        + $"nothing is read more often than every {Math.Ceiling(ShortestPeriod.TotalMilliseconds)} ms. "
        + "Raise pollMs or the baud rate, or move modules to another line.";

    /// <summary>The forecast for the stations that are in service, and not offline.</summary>
    internal static LineForecast Of(ReadOnlySpan<Station> stations)
    {
        var period = FindShortestPeriod(stations);
        var (round, longest) = (TimeSpan.Zero, TimeSpan.Zero);
        double load = 0, inputRate = 0, inputs = 0;
        var overloaded = false;
        foreach (var station in stations)
        {
            longest = Durations.Max(longest, station.LongestCommand);
            foreach (var poll in LivePolls(station))
            {
                var served = Durations.Max(poll.Interval, period);
                round += poll.Interval == Poll.OnDemand ? TimeSpan.Zero : poll.Cost;
                longest = Durations.Max(longest, poll.Cost);
                load += poll.Cost / served;
                overloaded |= poll.Interval > TimeSpan.Zero && poll.Interval < period;
                inputs += poll.ReadsInputs ? 1 : 0;
                inputRate += poll.ReadsInputs ? 1 / served.TotalSeconds : 0;
            }
        }

        return new LineForecast(
            period, TimeSpan.FromSeconds(inputs == 0 ? 0 : inputs / inputRate), Math.Min(load, 1), overloaded, round)
        {
            LongestCost = longest,
        };
    }

    private TimeSpan OthersThan(Poll poll) => Durations.Max(RoundTime - poll.Cost, TimeSpan.Zero);

    // The load falls as the period grows, so the period at which it is 1 can be found by halving.
    private static TimeSpan FindShortestPeriod(ReadOnlySpan<Station> stations)
    {
        var (tooShort, enough) = (TimeSpan.FromMicroseconds(1), TimeSpan.FromDays(1));
        if (LoadAt(stations, tooShort) <= 1)
        {
            return TimeSpan.Zero;
        }

        while (enough > tooShort * 1.001 + TimeSpan.FromTicks(2))
        {
            var middle = new TimeSpan((long)Math.Sqrt((double)tooShort.Ticks * enough.Ticks));
            (tooShort, enough) = LoadAt(stations, middle) > 1 ? (middle, enough) : (tooShort, middle);
        }

        return enough;
    }

    private static double LoadAt(ReadOnlySpan<Station> stations, TimeSpan shortestPeriod)
    {
        var load = 0.0;
        foreach (var station in stations)
        {
            foreach (var poll in LivePolls(station))
            {
                load += poll.Cost / Durations.Max(poll.Interval, shortestPeriod);
            }
        }

        return load;
    }

    private static ReadOnlySpan<Poll> LivePolls(Station station) =>
        station.Health.Presence == Presence.Offline || !station.IsInService ? [] : station.Polls;
}
