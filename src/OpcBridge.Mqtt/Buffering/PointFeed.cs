using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.Mqtt.Buffering;

/// <summary>
/// Puts each change of the plant into the buffer, and knows each point's latest. Any thread may call it.
/// </summary>
/// <remarks>A sample arrives under its point's lock, so no point's lock is ever taken under the feed's.</remarks>
internal sealed class PointFeed(ChangeBuffer buffer, PointList list) : IPlantObserver, ISampleSubscriber, IDisposable
{
    private readonly Dictionary<string, Entry> points = [];
    private bool isListStale;

    /// <summary>Rises with each reload that adds or removes a point, and with each change of a unit.</summary>
    public int Generation { get; private set; }

    public ChangeBuffer Buffer => buffer;

    public void Apply(TreeChange change)
    {
        // A point that was removed while the bridge was down is known only from the list.
        var gone = points.Count == 0 ? list.Read() : [];
        foreach (var point in change.RemovedPoints.Where(IsPublished))
        {
            gone[point.Path] = Remove(point);
        }

        var added = change.PointsOfNewBranches.Where(point => IsPublished(point) && Find(point.Path) is null).ToList();
        if (gone.Count + added.Count == 0)
        {
            return;
        }

        foreach (var point in added)
        {
            Add(point, gone.Remove(point.Path, out var unit) ? unit : null);
        }

        foreach (var path in gone.Keys)
        {
            buffer.Add(path, sample: null);
        }

        lock (points)
        {
            isListStale = true;
            Generation++;
        }

        // What the broker retains from before must not pass for current until a point has been read.
        Repeat(entry => entry.Serial == 0);
        WriteList();
    }

    public PlantPoint? Find(string path)
    {
        lock (points)
        {
            return points.GetValueOrDefault(path)?.Point;
        }
    }

    public Sample? LatestOf(string path)
    {
        lock (points)
        {
            return points.GetValueOrDefault(path)?.Latest;
        }
    }

    /// <summary>Whether a change's point is still there, with the type and the unit of its value.</summary>
    public bool IsAsDescribed(in Change change)
    {
        lock (points)
        {
            return change.Sample is { Value: var value } && points.GetValueOrDefault(change.Path) is { } entry
                && (value.IsNull
                    || (value.Is(entry.Point.Type, entry.Point.ArrayLength) && change.Serial >= entry.Unit.Since));
        }
    }

    /// <summary>The latest samples of some points, and the serial of the last change that they show.</summary>
    public (List<(PlantPoint Point, Sample Latest, UnitInUse Unit)> Points, long Serial) Snapshot(
        IEnumerable<string>? paths = null)
    {
        lock (points)
        {
            var entries = paths?.Select(points.GetValueOrDefault).OfType<Entry>() ?? points.Values;
            return ([.. entries.Select(entry => (entry.Point, entry.Latest, entry.Unit))], buffer.Serial);
        }
    }

    /// <summary>Queues each point's latest again, unless that is still on its way.</summary>
    public void RepeatSent(long acknowledged) => Repeat(entry => entry.Serial <= acknowledged);

    public void Dispose() => WriteList();

    public void OnSample(PlantPoint point, in Sample sample)
    {
        lock (points)
        {
            var entry = points[point.Path];

            // Only a value settles the unit, since that of an analog input is a guess until it has been read.
            if (!sample.Value.IsNull && point.Description.Unit != entry.Unit.Name)
            {
                entry.Unit = new(point.Description.Unit, buffer.Serial + 1);
                Generation++;
                WriteListSoon();
            }

            buffer.Add(point.Path, sample);
            entry.Latest = sample;
            entry.Serial = buffer.Serial;
        }
    }

    private static bool IsPublished(PlantPoint point) => point.Compute is null;

    /// <param name="earlierUnit">That of a point which had its path before.</param>
    private void Add(PlantPoint point, UnitInUse? earlierUnit)
    {
        lock (points)
        {
            // Serials that never reached the disk are given out again after a restart.
            var unit = earlierUnit ?? new(point.Description.Unit, long.MaxValue);
            points[point.Path] = new Entry(point)
            {
                Latest = Sample.Initial with { Time = DateTime.UtcNow },
                Unit = unit with { Since = Math.Min(unit.Since, buffer.Serial + 1) },
            };
        }

        point.Subscribe(this);
    }

    private UnitInUse Remove(PlantPoint point)
    {
        point.Unsubscribe(this);
        lock (points)
        {
            points.Remove(point.Path, out var entry);
            return entry!.Unit;
        }
    }

    private void WriteListSoon()
    {
        if (!Interlocked.Exchange(ref isListStale, true))
        {
            Task.Run(WriteList);
        }
    }

    private void Repeat(Func<Entry, bool> isWanted)
    {
        Entry[] all;
        lock (points)
        {
            all = [.. points.Values];
        }

        // One at a time, so that no line waits for all of them.
        foreach (var entry in all)
        {
            lock (points)
            {
                if (isWanted(entry) && points.GetValueOrDefault(entry.Point.Path) == entry)
                {
                    buffer.Add(entry.Point.Path, entry.Latest);
                    entry.Serial = buffer.Serial;
                }
            }
        }
    }

    private void WriteList()
    {
        lock (list)
        {
            if (Interlocked.Exchange(ref isListStale, false))
            {
                list.Write(Snapshot().Points.Select(entry => (entry.Point.Path, entry.Unit)));
            }
        }
    }

    private sealed class Entry(PlantPoint point)
    {
        public PlantPoint Point => point;

        public Sample Latest { get; set; }

        public UnitInUse Unit { get; set; }

        /// <summary>That of its latest change; 0 before the first.</summary>
        public long Serial { get; set; }
    }
}
