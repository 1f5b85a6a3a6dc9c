using OpcBridge.Core.Statuses;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules.Pulses;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>What all the modules of a plant share.</summary>
/// <param name="Store">Null if nothing is stored.</param>
/// <param name="KeepsHistory">False if the file has switched the history off.</param>
internal sealed record ModuleServices(PlantOptions Options, OwedPulses Pulses, IPlantStore? Store, bool KeepsHistory)
{
    public TimeProvider Time => Options.Time;

    /// <summary>The one writer of all counts of edges, so that those of a request are stored together.</summary>
    public async Task<Status[]> SetCountsAsync(IReadOnlyList<BoundWrite> writes, CancellationToken _)
    {
        var status = Status.BadNotWritable;
        if (Store is not null)
        {
            var counts = writes.Select(write => new WriteOperation(write.Point, write.Value));
            var isStored = await Store.SetCountsAsync([.. counts]).ConfigureAwait(false);
            status = isStored ? Status.Good : Status.GoodCompletesAsynchronously;
        }

        return [.. Enumerable.Repeat(status, writes.Count)];
    }
}
