using OpcBridge.Core.Access;
using OpcBridge.Core.Safety;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Safety;

namespace OpcBridge.Plant.Sources;

/// <summary>The points of one watchdog.</summary>
internal sealed class WatchdogSource(Watchdog watchdog, TimeProvider time) : PointSource(watchdog.Path)
{
    private static readonly PointDescription Beat = new(PointType.UInt32, "Only a changed value feeds the watchdog")
    {
        WriteRole = Role.Operator,
        IsRoutine = true,
    };

    private static readonly PointDescription Safe =
        new(PointType.Boolean, "Tripped, and every safe value has been read back");

    internal override void Offer(BranchBuilder branch)
    {
        branch.Add(new PlantFolder(Path, summary: null));
        var folder = new StatusFolder(branch, "", time);
        var heartbeat = folder.AddState("Heartbeat", Beat, () => (watchdog.Heartbeat, Status.Good), FeedAsync);
        var tripped = folder.AddState(
            "Tripped", "True from the timeout until the next heartbeat", () => watchdog.IsTripped);
        var safe = folder.AddState("Safe", Safe, ReadSafe);

        // In this order, Safe is never true while Tripped is false.
        watchdog.Changed += safe.Update;
        watchdog.Changed += tripped.Update;
        watchdog.Changed += heartbeat.Update;
    }

    private (TypedValue, Status) ReadSafe() => watchdog.State switch
    {
        SafeState.Confirmed => (true, Status.Good),
        SafeState.Acknowledged => (true, Status.UncertainSubstituteValue),
        _ => (false, Status.Good),
    };

    private Task<Status[]> FeedAsync(IReadOnlyList<BoundWrite> writes, CancellationToken deadline)
    {
        var results = new Status[writes.Count];
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = watchdog.Feed((uint)writes[i].Value.Bits) ? Status.Good : Status.BadInvalidState;
        }

        return Task.FromResult(results);
    }
}
