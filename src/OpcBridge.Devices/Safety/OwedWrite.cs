using OpcBridge.Bus.Stations;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Safety;

/// <summary>Values that a module must get, and that are sent again and again until it has them.</summary>
public abstract class OwedWrite(ModuleDriver module) : UrgentJob
{
    /// <summary>The pause between tries that fail, as on a welded relay.</summary>
    internal static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);

    private volatile Target[] inFlight = [];
    private bool hasFailed;

    public sealed override bool IsPressing => !hasFailed && (inFlight is [] || HasUnsent);

    public sealed override bool IsExclusive => !hasFailed;

    protected ModuleDriver Module => module;

    /// <summary>No try starts before this.</summary>
    protected TimeSpan NextTryAt { get; private set; }

    // It is asked before each step. They leave in their order, so the search from the end stops at once.
    private bool HasUnsent => Array.FindLastIndex(inFlight, target => !target.WasSent) >= 0;

    /// <summary>Makes one try. Any thread may break it off with <see cref="Withdraw"/>.</summary>
    private protected IEnumerable<TimeSpan> Try(StationLink link, Target[] targets)
    {
        Interlocked.Exchange(ref inFlight, targets);
        if (IsRetired)
        {
            Withdraw();
        }

        // No poll checks a module that is out of service, and another device may have taken its place.
        if (!module.Station.IsInService)
        {
            module.Setup.Forget(link.UtcNow);
        }

        // One value that the module refuses must not keep the others from it, so only relays share a command, at first.
        var jobs = targets.GroupBy(target => target.Point.Group is BitBank && !hasFailed ? null : target)
            .SelectMany(alike => module.JobsFor(alike.Select(target => new[] { target }), CancellationToken.None));
        foreach (var pause in Overlap(link, new(jobs)))
        {
            yield return pause;
        }

        // A module that has gone offline gets them first thing when it is back.
        inFlight = [];
        var wasFirst = !hasFailed;
        hasFailed = link.CanSend && targets.Any(target => !IsDelivered(target) && !target.IsWithdrawn);
        NextTryAt = hasFailed && !wasFirst ? link.Now + RetryPause : link.Now;
    }

    private protected static bool IsDelivered(Target target) =>
        target.Outcome is WriteOutcome.Confirmed or WriteOutcome.Unconfirmed;

    private protected bool IsOwn(Target target) => inFlight.Contains(target);

    /// <summary>From any thread. What has not been sent yet never is.</summary>
    private protected void Retire()
    {
        IsRetired = true;
        Interlocked.MemoryBarrier();
        Withdraw();
    }

    private protected void Withdraw() => Array.ForEach(inFlight, target => target.IsWithdrawn = true);

    /// <summary>Starts each job once the one before it has sent its commands, and lets all run to their ends.</summary>
    private static IEnumerable<TimeSpan> Overlap(StationLink link, Queue<(OutputJob Job, Target[] Targets)> waiting)
    {
        PriorityQueue<IEnumerator<TimeSpan>, TimeSpan> paused = new();
        while (waiting.TryDequeue(out var next))
        {
            var steps = next.Job.Run(link).GetEnumerator();
            while (steps.MoveNext())
            {
                if (next.Targets.All(target => target.WasSent))
                {
                    paused.Enqueue(steps, steps.Current);
                    break;
                }

                yield return steps.Current;
            }

            if (waiting.Count > 0)
            {
                yield return link.Now;
            }
        }

        while (paused.TryDequeue(out var steps, out var resumeAt))
        {
            yield return resumeAt;
            if (steps.MoveNext())
            {
                paused.Enqueue(steps, steps.Current);
            }
        }
    }
}
