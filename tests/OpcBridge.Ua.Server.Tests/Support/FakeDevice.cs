using System.Collections.Concurrent;
using OpcBridge.Core.Access;
using OpcBridge.Core.Values;

namespace OpcBridge.Ua.Server.Tests.Support;

/// <summary>A source and a target that records what it is asked, and is as slow as a test wants.</summary>
internal sealed class FakeDevice : IValueSource, IWriteTarget
{
    private Task delay = Task.CompletedTask;

    public DateTime LastChecked { get; set; }

    public TimeSpan Age { get; set; }

    /// <summary>Each refresh as <c>refresh</c>, and each batch of writes as <c>Lamp=true Horn=false</c>.</summary>
    public ConcurrentQueue<string> Calls { get; } = new();

    public Caller? LastCaller { get; private set; }

    public CancellationToken LastTimeout { get; private set; }

    /// <summary>Makes every call from now on wait for the result to be set.</summary>
    public TaskCompletionSource Hold()
    {
        var release = new TaskCompletionSource();
        delay = release.Task;
        return release;
    }

    public bool IsFresh(TimeSpan maxAge) => Age <= maxAge;

    public Task RefreshAsync()
    {
        Calls.Enqueue("refresh");
        return delay;
    }

    public async Task<IReadOnlyList<StatusCode>> WriteAsync(
        IReadOnlyList<WriteItem> items, Caller caller, CancellationToken timeout)
    {
        (LastCaller, LastTimeout) = (caller, timeout);
        Calls.Enqueue(string.Join(' ', items.Select(item => $"{item.Variable.BrowseName.Name}={item.Value}")));
        await delay;
        return [.. items.Select(Store)];
    }

    private static StatusCode Store(WriteItem item)
    {
        if (item.Value.ToNumber() > 100)
        {
            return StatusCodes.BadOutOfRange;
        }

        item.Variable.Publish(item.Value, StatusCodes.Good, Plant.Start);
        return StatusCodes.Good;
    }
}
