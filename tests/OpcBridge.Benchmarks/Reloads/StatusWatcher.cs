using OpcBridge.Benchmarks.Servers;
using OpcBridge.Ua.Binary;
using OpcBridge.Ua.Messages;
using OpcBridge.Ua.Types;

namespace OpcBridge.Benchmarks.Reloads;

/// <summary>A session on a thread of its own that monitors nodes, and counts each one's changes of status.</summary>
internal sealed class StatusWatcher : IDisposable
{
    private const int PublishingMs = 100;
    private const int ItemsInARequest = 10_000;
    private const int RequestsInFlight = 5;

    private readonly Lock gate = new();
    private readonly LeanChannel client;
    private readonly string[] paths;
    private readonly StatusCode[] statuses;
    private readonly int[] changes;
    private readonly Task running;

    public StatusWatcher(int port, string[] paths)
    {
        this.paths = paths;
        statuses = [.. paths.Select(_ => StatusCodes.BadWaitingForInitialData)];
        changes = new int[paths.Length];
        client = new LeanChannel(port).WithSession();
        Subscribe();
        running = Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning);
    }

    /// <summary>Waits until every node is Good, and counts from then on.</summary>
    public async Task SettleAsync()
    {
        await Eventually.True(AreAllGood);
        lock (gate)
        {
            Array.Clear(changes);
        }
    }

    public int CountChanges(Func<string, bool> isCounted)
    {
        // A session that has been cut off would report no changes.
        if (running.IsCompleted)
        {
            throw new InvalidOperationException("The subscriber was disconnected.", running.Exception);
        }

        lock (gate)
        {
            return changes.Where((_, item) => isCounted(paths[item])).Sum();
        }
    }

    public void Dispose() => client.Cut();

    private bool AreAllGood()
    {
        lock (gate)
        {
            return statuses.All(status => status.IsGood);
        }
    }

    private void Subscribe()
    {
        var subscription = client.Call<CreateSubscriptionResponse>(
            new CreateSubscriptionRequest(PublishingMs, 6000, 10, 0, true, 0));
        var items = paths.Select((path, handle) => new MonitoredItemCreateRequest(
            new ReadValueId(new NodeId(path, 2), AttributeId.Value, null, default),
            MonitoringMode.Reporting,
            new((uint)handle, 0, default, 10, true)));
        foreach (var some in items.Chunk(ItemsInARequest))
        {
            var created = client.Call<CreateMonitoredItemsResponse>(
                new CreateMonitoredItemsRequest(subscription.SubscriptionId, TimestampsToReturn.Both, some));
            if (!created.Results.All(item => item.StatusCode.IsGood))
            {
                throw new InvalidOperationException("An item was refused.");
            }
        }
    }

    private void Run()
    {
        using var owned = client;
        for (var i = 0; i < RequestsInFlight; i++)
        {
            client.Send(client.Encode(new PublishRequest([])));
        }

        while (true)
        {
            var response = client.Receive<PublishResponse>();
            var message = response.NotificationMessage;
            SubscriptionAcknowledgement[] received =
                message.NotificationData is [] ? [] : [new(response.SubscriptionId, message.SequenceNumber)];
            client.Send(client.Encode(new PublishRequest(received)));
            Array.ForEach(message.NotificationData, Count);
        }
    }

    private void Count(ExtensionObject data)
    {
        var notification = data.As<DataChangeNotification>(DecodingLimits.Default)!;
        lock (gate)
        {
            foreach (var (handle, value) in notification.MonitoredItems)
            {
                if (value.Status != statuses[handle])
                {
                    statuses[handle] = value.Status;
                    changes[handle]++;
                }
            }
        }
    }
}
