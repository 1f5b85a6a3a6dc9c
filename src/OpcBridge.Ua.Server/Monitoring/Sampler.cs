using OpcBridge.Ua.Server.Logging;
using OpcBridge.Ua.Server.Nodes;

namespace OpcBridge.Ua.Server.Monitoring;

/// <summary>
/// Samples an item's attribute of whichever node has its id: first at once, and then until it is disposed.
/// </summary>
internal sealed class Sampler : INodeFollower, IDisposable
{
    private readonly DataItem item;
    private IValueWatcher? feed;
    private Node? node;

    /// <summary>That of the last variable, once it has been replaced or removed.</summary>
    private Semantics? formerSemantics;

    public Sampler(DataItem item)
    {
        this.item = item;
        lock (Followers.Gate)
        {
            Followers.Add(item.Target.NodeId, this);
            Attach(isSuccessor: false);
        }
    }

    /// <summary>The variable whose value is being sampled, if any.</summary>
    public VariableNode? Variable { get; private set; }

    private ItemContext Context => item.Context;

    private NodeFollowers Followers => Context.Shared.Space.Followers;

    public void OnIntervalChanged()
    {
        lock (Followers.Gate)
        {
            StopFeed();
            StartFeed();
        }
    }

    public void OnAttributesChanged()
    {
        lock (Followers.Gate)
        {
            if (item.Target.AttributeId != AttributeId.Value)
            {
                Attach(isSuccessor: false);
            }
        }
    }

    public void OnNodeChanged()
    {
        formerSemantics = Variable?.Semantics ?? formerSemantics;
        Detach();
        Attach(isSuccessor: true);
    }

    public void Recheck()
    {
        if (Context.Shared.Space.Resolve(item.Target.NodeId) != node)
        {
            OnNodeChanged();
        }
        else
        {
            OnAttributesChanged();
        }
    }

    public void Dispose()
    {
        lock (Followers.Gate)
        {
            Followers.Remove(item.Target.NodeId, this);
            Detach();
        }
    }

    private void Attach(bool isSuccessor)
    {
        var (target, now) = (ReadTarget.Resolve(Context.Shared.Space, item.Target), Context.Shared.Now);
        node = target.Node;
        if (target.Variable is not { IsReadable: true } variable)
        {
            // All else changes so seldom that the sampler is told.
            item.OnValue(target.Read(Context.Role(), now));
            return;
        }

        // The new variable may mean something else, so its first value is reported even if it equals the last of the
        // old.
        if (isSuccessor && !variable.IsProperty)
        {
            var hasChanged = formerSemantics is not null && formerSemantics != variable.Semantics;
            item.OnValue(new DataValue(
                default, StatusCodes.BadWaitingForInitialData.WithSemanticsChanged(hasChanged), default, now));
        }

        (Variable, formerSemantics) = (variable, null);
        Count(isWatching: true);
        StartFeed();
    }

    private void Detach()
    {
        StopFeed();
        Count(isWatching: false);
        Variable = null;
    }

    private void StartFeed()
    {
        if (Variable is { } variable)
        {
            var interval = item.Settings.SamplingInterval;
            feed = interval > TimeSpan.Zero ? new ChangeSampler(interval, item, Context) : item;
            variable.Watch(feed, Context.Shared.Now);
        }
    }

    private void StopFeed()
    {
        if (feed is not null)
        {
            Variable!.Unwatch(feed);
            (feed as ChangeSampler)?.Dispose();
            feed = null;
        }
    }

    private void Count(bool isWatching)
    {
        if (Variable is not { } variable || (variable.Watched is null && variable.Compute is null)
            || !Followers.CountWatcher(variable, isWatching))
        {
            return;
        }

        if (variable.Compute is not null)
        {
            Context.Shared.Computed.SetWatched(variable, isWatching);
        }

        try
        {
            variable.Watched?.Invoke(isWatching);
        }
        catch (Exception exception)
        {
            Context.Shared.Logger.WatchedFailed(exception, variable.Id);
        }
    }
}
