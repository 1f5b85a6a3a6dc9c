using Microsoft.Extensions.Logging;
using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Health;
using OpcBridge.Bus.Listening;
using OpcBridge.Bus.Scheduling;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus;

/// <summary>
/// One port and the modules behind it. It does nothing by itself: its one owner calls <see cref="Step"/>.
/// </summary>
/// <remarks>
/// All its state, and that of its drivers and points, is guarded by one lock. A step holds it except while it waits for
/// the port, which is when <see cref="Age"/> gets in. "On the line's thread" means under that lock.
/// </remarks>
public sealed class BusLine : IDisposable
{
    /// <summary>The time between two of a station's <see cref="Station.Reviewing"/> events.</summary>
    public static readonly TimeSpan ReviewInterval = TimeSpan.FromMilliseconds(250);

    // After this long without a byte from any module, a network connection is more likely dead than all of them.
    private static readonly TimeSpan SilenceBeforeReconnecting = TimeSpan.FromSeconds(5);

    // The 2 s that are promised, less the time that a timer may be late.
    private static readonly TimeSpan AgeAllowance = TimeSpan.FromMilliseconds(1900);

    private readonly Lock gate = new();
    private readonly Scheduler scheduler = new();
    private readonly LineMeter meter;
    private readonly LineContext context;
    private readonly Listener? listener;
    private TimeSpan nextReview;

    /// <param name="sink">
    /// With one, the line only listens, for as long as it lives: its polls and jobs never run.
    /// </param>
    public BusLine(BusOptions options, TimeProvider time, ILogger logger, ITrafficSink? sink = null)
    {
        if (sink is not null)
        {
            listener = new Listener(settings => Options.Port.OpenReceiver(settings), sink, Status, gate, time);
            listener.Failed += reason => logger.PortFailed(Options.Name, reason);
        }

        Time = time;
        Status.LastAlive = time.Monotonic();
        meter = new LineMeter(Status, logger, time.Monotonic());
        Connection = new Connection(options, Status, gate, time, logger);
        context = new LineContext(Connection, time, logger, MaxAgeOf, Wake);
        Connection.Failed += TakeAllOffline;
    }

    /// <summary>
    /// Raised on any thread when there is new work, so that an owner who is waiting should step again.
    /// </summary>
    public event Action? WorkArrived;

    /// <summary>Raised under the line's lock, at least once a second, when old values are to be given up.</summary>
    public event Action? Ageing;

    /// <summary>
    /// They may be set between two steps. Other settings of the same port take effect by opening it again.
    /// </summary>
    public BusOptions Options
    {
        get => Connection.Options;
        set
        {
            if ((value.Port, value.Echo) != (Options.Port, Options.Echo))
            {
                Connection.Dispose();
                listener?.Dispose();
            }

            Connection.Options = value;
        }
    }

    public BusStatus Status { get; } = new();

    public TimeProvider Time { get; }

    /// <summary>The longest that a module which has come back goes unnoticed, however many are dead.</summary>
    public TimeSpan LongestReturn => scheduler.LongestReturn;

    internal Connection Connection { get; }

    /// <summary>Makes a module's place, on any thread. The line knows nothing of it before it is added.</summary>
    public Station CreateStation(StationSettings settings) => new(context, settings);

    /// <summary>Adds a module, before the first step or between two.</summary>
    public Station Add(StationSettings settings)
    {
        var station = CreateStation(settings);
        Add(station);
        return station;
    }

    /// <inheritdoc cref="Add(StationSettings)"/>
    public void Add(Station station)
    {
        lock (gate)
        {
            scheduler.Add(station);
            SuitConnectionToModules();
            nextReview = TimeSpan.Zero;
        }
    }

    /// <summary>Between two steps: has the first reads of a module that is new hold up no other module.</summary>
    /// <param name="mayBeAbsent">False if the device has just answered another driver.</param>
    public void StartPolling(Station station, bool mayBeAbsent)
    {
        lock (gate)
        {
            station.StartPolling(mayBeAbsent ? FirstPollOf(station) : Time.Monotonic());
        }
    }

    /// <summary>Between two steps: ends a module's jobs without sending more. Its values age no further.</summary>
    /// <remarks>The line goes on reckoning with the replies that the module owes.</remarks>
    public void Remove(Station station)
    {
        lock (gate)
        {
            station.Leave();
            scheduler.Remove(station);
            SuitConnectionToModules();
            KeepLapseTimes();
        }
    }

    /// <summary>Between two steps: stops polling a module, or starts again as if it were new.</summary>
    public void SetInService(Station station, bool isInService)
    {
        lock (gate)
        {
            station.IsInService = isInService;
            nextReview = TimeSpan.Zero;
            if (isInService)
            {
                StartPolling(station, mayBeAbsent: true);
            }
            else
            {
                KeepLapseTimes();
            }
        }
    }

    /// <summary>Runs something under the line's lock. Call it between two steps.</summary>
    public void Change(Action change)
    {
        lock (gate)
        {
            change();
        }
    }

    /// <summary>What the line will do, by the costs known so far. It opens no port.</summary>
    public LineForecast Forecast() => LineForecast.Of(scheduler.Stations);

    /// <summary>
    /// Does the next thing, which takes a few exchanges at most, and returns the time of the one after.
    /// </summary>
    public TimeSpan Step()
    {
        if (listener is not null)
        {
            return scheduler.Stations is [var first, ..]
                ? listener.Step(first.Settings.Line, Options.Port.IsRemote)
                : Time.Monotonic() + ReviewInterval;
        }

        lock (gate)
        {
            var now = Time.Monotonic();
            if (now >= nextReview || context.IsReviewWanted)
            {
                Review(now);
            }

            if (!scheduler.HasWork)
            {
                // Every module is out of service. Its device may be unplugged, or be in use by its vendor's tool.
                Connection.Dispose();
                return nextReview;
            }

            if (!Connection.IsUp)
            {
                return StepWithoutPort(now);
            }

            // No step is spent on a connection that is being replaced, or the same one might always get the new one.
            if (now < Connection.ReadyAt)
            {
                return Durations.Min(Connection.ReadyAt, nextReview);
            }

            var step = scheduler.Next(now);
            if (!step.Exists)
            {
                return Durations.Min(Durations.Min(step.Time, nextReview), Connection.CloseIfIdle(now));
            }

            Run(step, now);
            return now;
        }
    }

    /// <summary>Closes the port, and gives up every module. Call it when nobody steps any longer.</summary>
    public void Dispose()
    {
        Connection.Dispose();
        listener?.Dispose();
        foreach (var station in scheduler.Stations)
        {
            lock (gate)
            {
                station.Link.GoOffline("The line has been stopped.");
                station.Leave();
            }
        }
    }

    /// <summary>Gives up the values that are too old, on any thread, and returns when the next may be.</summary>
    internal TimeSpan Age()
    {
        lock (gate)
        {
            Ageing?.Invoke();
            var (now, utcNow, next) = (Time.Monotonic(), Time.GetUtcNow().UtcDateTime, TimeSpan.MaxValue);
            foreach (var station in scheduler.Stations)
            {
                foreach (var poll in station.Polls)
                {
                    next = Durations.Min(next, poll.Age(now, utcNow, station.Settings.Hold));
                }
            }

            return next;
        }
    }

    /// <summary>How long after its reply a value is Good.</summary>
    internal TimeSpan MaxAgeOf(Station station, Poll poll) =>
        (scheduler.Forecast.PeriodOf(poll) * 2) + station.Settings.Timeout + AgeAllowance;

    internal void Wake() => WorkArrived?.Invoke();

    // A new module may be absent, and then costs a timeout for each try. A pulse that ends meanwhile would end late.
    private TimeSpan FirstPollOf(Station newcomer)
    {
        var now = Time.Monotonic();
        var givenUpAt = now + (newcomer.LongestMiss * (newcomer.Settings.Retries + 1));
        return scheduler.Stations.ToArray()
            .Where(station => station != newcomer && station.Health.Misses == 0)
            .SelectMany(station => station.UrgentJobs)
            .Where(job => job is { IsExclusive: true, IsRetired: false } && job.DueAt <= givenUpAt)
            .Select(job => job.DueAt)
            .Append(now)
            .Max();
    }

    // A round gets shorter when a module leaves it. What was read in the last, long round has not become stale by that.
    private void KeepLapseTimes()
    {
        foreach (var station in scheduler.Stations)
        {
            foreach (var poll in station.Polls)
            {
                poll.KeepLapseTime();
            }
        }
    }

    private void SuitConnectionToModules()
    {
        var all = scheduler.Stations.ToArray().Select(station => station.Settings).ToList();
        Connection.ConnectDelay = all.Select(settings => settings.ConnectDelay).DefaultIfEmpty().Max();
        Connection.IdleClose = all.Min(settings => settings.IdleClose);
    }

    private void Run(in BusStep step, TimeSpan start)
    {
        var station = step.Station!;
        var unanswered = station.Link.Unanswered;
        if (step.Kind == StepKind.Retry)
        {
            station.OnRetrying();
        }

        if (step.Poll is { } poll)
        {
            var previous = poll.LastStarted;
            station.Link.Run(poll);
            if (poll.ReadsInputs && step.Kind != StepKind.Retry && poll.LastStarted - previous is { Ticks: > 0 } cycle)
            {
                meter.AddCycle(cycle);
            }
        }
        else if (step.Urgent is { } job)
        {
            job.Advance(station.Link);
        }
        else
        {
            station.Jobs.Advance(station.Link);
        }

        var end = Time.Monotonic();
        meter.AddBusyTime(Connection.TakeBusyTime());
        scheduler.Ran(step, start, end);
        if (station.Link.Unanswered != unanswered)
        {
            scheduler.Missed(step, start, end);
            SuspectConnection(station, end);
        }
    }

    // A connection that the far end has forgotten looks like the death of every module. It is replaced before any of
    // them is given up, but not for one that is silent while another answers.
    private void SuspectConnection(Station silent, TimeSpan now)
    {
        if (!Options.Port.IsRemote || !Connection.IsOpen || silent.Health.Presence != Presence.Online
            || Connection.History is not { HasServed: true, Unanswered: >= 2 })
        {
            return;
        }

        var others = scheduler.Stations.ToArray()
            .Where(other => other != silent && other is { IsInService: true, Health.Presence: Presence.Online });
        if (others.All(other => other.Health.Misses == 0) && others.FirstOrDefault() is { Polls: [var poll, ..] })
        {
            poll.BringForward(now);
        }
        else
        {
            Connection.Reconnect();
        }
    }

    private TimeSpan StepWithoutPort(TimeSpan now)
    {
        foreach (var station in scheduler.Stations)
        {
            // What was queued before the port failed is answered now, so that none of it is sent after a reconnect.
            while (station.Health.Presence == Presence.Offline && !station.Jobs.IsEmpty)
            {
                station.Jobs.Advance(station.Link);
            }

            station.EndUrgentRuns();
            station.RetryAt = now;
        }

        if (now < Connection.NextAttempt || !Connection.TryOpen(scheduler.Stations[0].Settings.Line))
        {
            return nextReview;
        }

        return nextReview = now;
    }

    private void Review(TimeSpan now)
    {
        (nextReview, Status.LastAlive, context.IsReviewWanted) = (now + ReviewInterval, now, false);
        foreach (var station in scheduler.Stations)
        {
            station.OnReviewing();
        }

        meter.Update(Options.Name, now, scheduler.UpdateForecast());
        var allSilent = true;
        foreach (var station in scheduler.Stations)
        {
            allSilent &= station.Health.Misses > 0 || !station.HasWork;
            foreach (var poll in station.Polls)
            {
                poll.MaxAge = MaxAgeOf(station, poll);
            }

            if (Connection.IsUp)
            {
                station.Link.NoteOpening();
            }
        }

        Age();
        if (allSilent && Options.Port.IsRemote && Connection.Silence > SilenceBeforeReconnecting)
        {
            Connection.Reconnect();
        }
    }

    private void TakeAllOffline(string reason)
    {
        foreach (var station in scheduler.Stations)
        {
            station.Link.GoOffline(reason);
        }
    }
}
