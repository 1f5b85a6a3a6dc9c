using OpcBridge.Core.Auditing;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Storage;

namespace OpcBridge.History;

/// <summary>
/// Records a plant's changes, and keeps its counts and its audit trail. Attach it before any face, so that a client
/// which has seen a change finds it in the history.
/// </summary>
public sealed class PlantHistory(Recorder recorder, TimeProvider time) : IPlantObserver, IPlantStore, IDisposable
{
    private static readonly TimeSpan LongestFlush = TimeSpan.FromSeconds(1);

    private readonly Dictionary<PlantPoint, Feeder> feeders = [];

    public event Action? FailureChanged
    {
        add => recorder.ErrorChanged += value;
        remove => recorder.ErrorChanged -= value;
    }

    public string Failure => recorder.Error;

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public StoredHistory Of(string path) => new(recorder, path);

    public void Audit(AuditRecord record) => recorder.Audit(record);

    public Task<bool> SetCountsAsync(IReadOnlyList<WriteOperation> counts)
    {
        foreach (var (counter, value) in counts)
        {
            // A counter stands under its input.
            recorder.SeriesOf(counter.Path[..counter.Path.LastIndexOf('.')]).SetCount((uint)value.Bits, Now);
        }

        return recorder.TryFlushAsync(LongestFlush);
    }

    public void Apply(TreeChange change)
    {
        foreach (var point in change.RemovedPoints)
        {
            End(point);
        }

        foreach (var point in change.PointsOfNewBranches.Concat(change.Redescribed.OfType<PlantPoint>()))
        {
            Follow(point);
        }
    }

    /// <summary>Starts a gap in each history, once the lines have stopped.</summary>
    public void Dispose() => feeders.Keys.ToList().ForEach(End);

    private void Follow(PlantPoint point)
    {
        var recording = point.Description.Recording;
        if (recording is { KeepsValues: false, CountsEdges: false })
        {
            End(point);
        }
        else if (feeders.TryGetValue(point, out var feeder))
        {
            feeder.Series.Change(recording, Now);
        }
        else
        {
            feeder = new Feeder(recorder.SeriesOf(point.Path));
            feeders[point] = feeder;
            feeder.Series.Begin(recording, point.ShowCount, Now);

            // The history knows the present value only from now on, however long the point has had it.
            point.Subscribe(feeder, firstAt: Now);
        }
    }

    private void End(PlantPoint point)
    {
        if (feeders.Remove(point, out var feeder))
        {
            point.Unsubscribe(feeder);
            feeder.Series.End(Now);
        }
    }

    private sealed class Feeder(Series series) : ISampleSubscriber
    {
        public Series Series => series;

        public void OnSample(PlantPoint point, in Sample sample) => series.Add(sample, point.LastConfirmed);
    }
}
