using OpcBridge.Ua.Server.Nodes;

namespace OpcBridge.Ua.Server.Monitoring;

/// <summary>Filters and queues the samples of one attribute.</summary>
internal sealed class DataItem(uint id, ReadValueId target, ItemSettings settings, ItemContext context)
    : MonitoredItem(id, target, settings, context), IValueWatcher
{
    private readonly ValueQueue queue = new(context.Queues);
    private readonly NumericRange range = NumericRange.TryParse(target.IndexRange, out var parsed) ? parsed : default;
    private Sampler? sampler;
    private DataValue? lastQueued;

    protected override int QueueLength => queue.Count;

    // The thread is a line's, and serves every other item too.
    public void OnValue(in DataValue value)
    {
        try
        {
            Filter(value);
        }
        catch (Exception defect)
        {
            Context.Shared.Report(defect);
        }
    }

    /// <summary>Attributes such as UserAccessLevel depend on the role. No value does.</summary>
    public void OnRoleChanged() => sampler?.OnAttributesChanged();

    public override void Modify(ItemSettings settings)
    {
        var intervalChanged = settings.SamplingInterval != Settings.SamplingInterval;
        base.Modify(settings);
        if (intervalChanged)
        {
            sampler?.OnIntervalChanged();
        }
    }

    /// <summary>Part 5, 9.2: a reporting item with nothing queued repeats its last value.</summary>
    public void Resend()
    {
        lock (Gate)
        {
            if (Mode == MonitoringMode.Reporting && queue.Count == 0 && lastQueued is { } last)
            {
                Enqueue(last);
            }
        }
    }

    protected override void Start() => sampler ??= new Sampler(this);

    protected override void Stop()
    {
        sampler?.Dispose();
        sampler = null;
    }

    protected override Notification? TakeOldest() =>
        new(Settings.ClientHandle, Settings.Timestamps.Apply(queue.Dequeue()));

    protected override void TrimQueue() => queue.Trim(Settings.QueueSize, Settings.DiscardOldest);

    protected override void ClearQueue()
    {
        queue.Clear();
        lastQueued = null;
    }

    private void Filter(in DataValue value)
    {
        var sample = range.Apply(value);
        lock (Gate)
        {
            if (Mode == MonitoringMode.Disabled
                || (lastQueued is { } last && !Settings.Filter.Passes(last, sample, sampler?.Variable?.Analog?.Range)))
            {
                return;
            }

            lastQueued = sample with { Status = sample.Status.WithSemanticsChanged(false) };
            Enqueue(sample);
        }

        Trigger();
    }

    private void Enqueue(in DataValue value)
    {
        queue.Enqueue(value, Settings.QueueSize, Settings.DiscardOldest);
        UpdateReadiness();
    }
}
