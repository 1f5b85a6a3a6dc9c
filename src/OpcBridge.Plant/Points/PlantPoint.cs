using System.Runtime.CompilerServices;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.Plant.Points;

/// <summary>One value of the plant: a description, and a stream of samples. Any thread may use it.</summary>
/// <remarks>
/// It outlives a reload for as long as its path and its type stay, and so do its subscribers. What changes is the
/// <see cref="PointBinding"/> by which a source feeds it.
/// </remarks>
public sealed class PlantPoint : PlantItem
{
    private readonly Lock gate = new();
    private volatile PointBinding binding;
    private ISampleSubscriber[] subscribers = [];
    private Sample latest = Sample.Initial;
    private int watchers;

    internal PlantPoint(string path, PointBinding binding)
        : base(path)
    {
        this.binding = binding;
        Bind(binding);
    }

    /// <summary>A reload may give it another. So may a device that changes its range, just before a sample.</summary>
    public PointDescription Description => binding.Description;

    public override string? Label => Description.Label;

    public override string? Summary => Description.Summary;

    public PointType Type => Description.Type;

    /// <summary>Null for a scalar.</summary>
    public int? ArrayLength => Description.ArrayLength;

    /// <summary>Knows the age of its value, and refreshes it. Null if the value is always current.</summary>
    public IValueSource? Freshness => binding.Freshness;

    /// <summary>When its source last gave the value, if it says. Sound only while a sample is delivered.</summary>
    public DateTime LastConfirmed => binding.LastConfirmed;

    /// <summary>For a figure that changes all the time: works it out. Such a point has no samples.</summary>
    public Func<TypedValue>? Compute => binding.Compute;

    public bool IsWatched => Volatile.Read(ref watchers) > 0;

    public Sample Current
    {
        get
        {
            lock (gate)
            {
                return latest;
            }
        }
    }

    internal PointBinding Binding => binding;

    /// <summary>The point that counts the rising edges of this one.</summary>
    internal PlantPoint? Counter { get; set; }

    /// <summary>The latest write that was confirmed, boxed so that two of one value can be told apart.</summary>
    internal StrongBox<TypedValue>? LastWritten { get; set; }

    /// <summary>
    /// Tells the subscriber the present sample, if there has been one, and then each change. Subscribers are told in
    /// the order that they came.
    /// </summary>
    /// <param name="firstAt">The time to give the present sample, in place of its own.</param>
    public void Subscribe(ISampleSubscriber subscriber, DateTime? firstAt = null)
    {
        lock (gate)
        {
            subscribers = [.. subscribers, subscriber];
            if (latest != Sample.Initial)
            {
                subscriber.OnSample(this, latest with { Time = firstAt ?? latest.Time });
            }
        }
    }

    public void Unsubscribe(ISampleSubscriber subscriber)
    {
        lock (gate)
        {
            subscribers = Array.FindAll(subscribers, other => other != subscriber);
        }
    }

    /// <summary>Counts one more, or one less, that needs the point to be polled.</summary>
    public void SetWatched(bool isWatching)
    {
        lock (gate)
        {
            watchers += isWatching ? 1 : -1;
            binding.SetWatched(watchers > 0);
        }
    }

    /// <summary>Shows the count of this point's edges, which the store keeps.</summary>
    public void ShowCount(uint count, DateTime time) =>
        Counter?.binding.Publish(new Sample(count, Status.Good, time));

    /// <summary>From now on only this binding is heard.</summary>
    internal void Bind(PointBinding next)
    {
        lock (gate)
        {
            binding.Point = null;
            next.Point = this;

            // The sample comes first, so that an old value is never seen under the new description.
            Store(next.Read());
            binding = next;
            if (watchers > 0)
            {
                next.SetWatched(true);
            }
        }
    }

    /// <summary>It has left the plant. Whoever still holds it must not find a Good value.</summary>
    internal void Retire(DateTime now)
    {
        lock (gate)
        {
            binding.Point = null;
            Store(new Sample(default, Status.BadNoCommunication, now));
        }
    }

    internal void Publish(PointBinding from, in Sample sample)
    {
        lock (gate)
        {
            if (from.Point == this)
            {
                Store(sample);
            }
        }
    }

    /// <summary>Asks the binding under the lock, so that of two threads the one with the newer sample wins.</summary>
    internal void Update(PointBinding from)
    {
        lock (gate)
        {
            if (from.Point == this)
            {
                Store(from.Read());
            }
        }
    }

    private void Store(in Sample? next)
    {
        if (next is not { } sample || (sample.Status == latest.Status && sample.Value == latest.Value))
        {
            return;
        }

        latest = sample;
        foreach (var subscriber in subscribers)
        {
            subscriber.OnSample(this, sample);
        }
    }
}
