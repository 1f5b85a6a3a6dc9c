using OpcBridge.Bus.Health;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Access;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>The counters of a bus that clients of a Kepware server know. They wrap.</summary>
internal sealed class BusStatisticsSource : PointSource
{
    private static readonly PointDescription Reset =
        new(PointType.Boolean, "Writing true clears the counters") { WriteRole = Role.Operator };

    private readonly Lock gate = new();
    private readonly TimeProvider time;
    private readonly Counter[] counters;
    private volatile IReadOnlyList<BusPort> ports = [];

    public BusStatisticsSource(string bus, WriteCounts writes, TimeProvider time)
        : base($"{bus}._Statistics")
    {
        this.time = time;
        counters =
        [
            new("_SuccessfulReads", "Reads that gave data", () => Sum(line => line.SuccessfulReads)),
            new("_FailedReads", "Reads that were refused, or failed in their last retry", () =>
                Sum(line => line.FailedReads)),
            new("_SuccessfulWrites", "Writes that were Good", () => writes.Successful),
            new("_FailedWrites", "Writes that were not", () => writes.Failed),
            new("_RxBytes", "Bytes received", () => Sum(line => line.RxBytes)),
            new("_TxBytes", "Bytes sent", () => Sum(line => line.TxBytes)),
        ];
    }

    private IEnumerable<Station> Stations =>
        ports.SelectMany(port => port.Modules).Select(module => module.Driver.Station);

    /// <summary>The counters go on from where they are, whatever the new lines have carried before.</summary>
    public void Follow(IReadOnlyList<BusPort> next)
    {
        lock (gate)
        {
            var values = Array.ConvertAll(counters, ValueOf);
            ports = next;
            foreach (var (counter, value) in counters.Zip(values))
            {
                counter.Zero = counter.Total() - value;
            }
        }
    }

    internal override void Offer(BranchBuilder branch)
    {
        branch.Add(new PlantFolder(Path, summary: null));
        var folder = new StatusFolder(branch, "", time);
        foreach (var counter in counters)
        {
            folder.AddFigure(counter.Name, counter.Summary, () => ValueOf(counter));
        }

        folder.AddFigure(
            "_PendingReads", "Reads that are due", () => (uint)Stations.Sum(station => station.PendingPolls));
        folder.AddFigure(
            "_PendingWrites", "Write requests that wait", () => (uint)Stations.Sum(station => station.PendingJobs));
        folder.AddState("_Reset", Reset, () => (false, Status.Good), ResetAsync);
    }

    private uint ValueOf(Counter counter)
    {
        lock (gate)
        {
            return counter.Total() - counter.Zero;
        }
    }

    private Task<Status[]> ResetAsync(IReadOnlyList<BoundWrite> writes, CancellationToken deadline)
    {
        if (writes.Any(write => write.Value.IsOn))
        {
            lock (gate)
            {
                Array.ForEach(counters, counter => counter.Zero = counter.Total());
            }
        }

        return Task.FromResult<Status[]>([.. Enumerable.Repeat(Status.Good, writes.Count)]);
    }

    private uint Sum(Func<LineCounters, uint> count) => (uint)ports.Sum(port => (long)count(port.Line.Status.Counters));

    private sealed record Counter(string Name, string Summary, Func<uint> Total)
    {
        public uint Zero { get; set; }
    }
}
