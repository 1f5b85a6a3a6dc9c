using System.Collections.Immutable;
using OpcBridge.Core.Values;

namespace OpcBridge.Plant.Points;

/// <summary>A source's end of one point: it describes the point, feeds it, and takes its writes.</summary>
internal class PointBinding(PointDescription description)
{
    private PointDescription description = description;
    private volatile PlantPoint? point;

    public PointDescription Description => Volatile.Read(ref description);

    /// <summary>Null before the source is in the tree, and after it has left.</summary>
    public PlantPoint? Point
    {
        get => point;
        set => point = value;
    }

    /// <summary>The writes of one request that share a writer reach it together. Null if it takes none.</summary>
    public PointWriter? Writer { get; init; }

    /// <inheritdoc cref="PlantPoint.Freshness"/>
    public virtual IValueSource? Freshness => null;

    /// <inheritdoc cref="PlantPoint.LastConfirmed"/>
    public virtual DateTime LastConfirmed => default;

    /// <inheritdoc cref="PlantPoint.Compute"/>
    public virtual Func<TypedValue>? Compute => null;

    /// <summary>The present sample; null to leave the point as it is. It is called under the point's lock.</summary>
    public virtual Sample? Read() => null;

    public virtual void SetWatched(bool isWatched)
    {
    }

    /// <summary>A sample with the value and the status of the last is passed over.</summary>
    public void Publish(in Sample sample) => point?.Publish(this, sample);

    /// <summary>Publishes what <see cref="Read"/> gives.</summary>
    public void Update() => point?.Update(this);

    /// <summary>Replaces the description. A reload and the source's own thread may both do that at once.</summary>
    public void Redescribe(Func<PointDescription, PointDescription> change) =>
        ImmutableInterlocked.Update(ref description, change);
}
