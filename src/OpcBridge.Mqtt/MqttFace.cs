using System.Diagnostics;
using Microsoft.Extensions.Logging;
using MQTTnet.Exceptions;
using OpcBridge.Configuration;
using OpcBridge.Core.Timing;
using OpcBridge.Mqtt.Buffering;
using OpcBridge.Mqtt.Json;
using OpcBridge.Mqtt.Links;
using OpcBridge.Mqtt.Logging;
using OpcBridge.Mqtt.Sparkplug;
using OpcBridge.Plant;
using OpcBridge.Plant.Monitoring;

namespace OpcBridge.Mqtt;

/// <summary>
/// Publishes a plant's points to a broker, and takes commands from it. Until it is started it dials nothing.
/// </summary>
public sealed class MqttFace : IAsyncDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    /// <summary>How long a stop waits for the last changes to be sent. The rest is sent after the next start.</summary>
    private static readonly TimeSpan LongestFarewell = TimeSpan.FromSeconds(2);

    private readonly MqttConfig config;
    private readonly ILogger logger;
    private readonly Uplink status;
    private readonly ChangeBuffer buffer;
    private readonly PointFeed feed;
    private readonly CommandGate commands;
    private readonly IPayloadFormat format;
    private readonly TaskCompletionSource stopping = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task running = Task.CompletedTask;
    private string? problem;

    /// <param name="plant">One that has been made with this configuration, and has not started.</param>
    /// <param name="folder">That of the buffer.</param>
    public MqttFace(LivePlant plant, MqttConfig config, string folder, ILogger logger)
    {
        (this.config, this.logger, status) = (config, logger, plant.Uplink!);
        buffer = new ChangeBuffer(folder, config.BufferBytes, status, logger);
        commands = new CommandGate(plant.Gate, config, logger);
        feed = new PointFeed(buffer, new PointList(Path.Combine(folder, "points"), logger));
        format = config.Format == MqttFormat.Json
            ? new JsonFormat(config.Topic, feed, commands)
            : new SparkplugFormat(config, feed, commands);
        plant.Tree.Attach(feed);
    }

    public void Start() => running = Task.Run(StayConnectedAsync);

    /// <summary>Once the plant has stopped.</summary>
    public async ValueTask DisposeAsync()
    {
        stopping.TrySetResult();
        await running;
        feed.Dispose();
        buffer.Dispose();
    }

    private async Task StayConnectedAsync()
    {
        for (var pause = FirstPause; !stopping.Task.IsCompleted; pause = Durations.Min(pause * 2, LongestPause))
        {
            var start = Stopwatch.GetTimestamp();
            var hasBegun = await RunConnectionAsync();
            pause = hasBegun && Stopwatch.GetElapsedTime(start) > LongestPause / 3 ? FirstPause : pause;

            // A fleet that has lost its broker at one instant must not return at one instant.
            await stopping.Task.WaitAsync(pause * (0.5 + (Random.Shared.NextDouble() / 2)))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <returns>Whether it has got as far as sending.</returns>
    private async Task<bool> RunConnectionAsync()
    {
        using var link = new BrokerLink();
        var (hasBegun, watching) = (false, EndOnStopAsync(link));
        try
        {
            await link.ConnectAsync(config, format.SetWill);
            _ = commands.IsOpen ? KeepPingingAsync(link) : null;
            await format.BeginAsync(link, Report);
            hasBegun = true;
            Report(null);
            await SendAllAsync(link);
        }
        catch (Exception e)
        {
            // Whatever a broker, the network or the client library does, the lines go on and the link is tried again.
            Report(e is LinkException
                ? e.Message
                : link.Reason ?? (e is TimeoutException ? "It has stopped answering." : e.Message));
        }

        link.End("The bridge is stopping.");
        await Task.WhenAll(watching, Task.Run(link.DisconnectAsync))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return hasBegun;
    }

    private async Task SendAllAsync(BrokerLink link)
    {
        while (true)
        {
            var (isStopping, arrival) = (stopping.Task.IsCompleted, buffer.Arrival);
            var batch = new Batch(buffer, format.BatchSize);
            await format.SendAsync(link, batch);
            var isIdle = batch.Changes.Count == 0;
            if (isIdle && isStopping)
            {
                return;
            }

            await (isIdle ? Task.WhenAny(arrival, format.Attention, stopping.Task) : Task.CompletedTask)
                .WaitAsync(link.Ended);
            link.Ended.ThrowIfCancellationRequested();
        }
    }

    private async Task EndOnStopAsync(BrokerLink link)
    {
        await stopping.Task.WaitAsync(link.Ended);
        await Task.Delay(status.IsConnected ? LongestFarewell : TimeSpan.Zero, link.Ended);
        link.End("The bridge is stopping.");
    }

    private static async Task KeepPingingAsync(BrokerLink link)
    {
        try
        {
            while (true)
            {
                await link.PingAsync();
                await Task.Delay(CommandGate.PingInterval, link.Ended);
            }
        }
        catch (Exception e) when (e is TimeoutException or OperationCanceledException or MqttCommunicationException
            or InvalidOperationException)
        {
            link.End("It has stopped answering.");
        }
    }

    private void Report(string? reason)
    {
        if (reason is null)
        {
            logger.Connected(status.Broker);
        }
        else if (reason != problem && !stopping.Task.IsCompleted)
        {
            logger.LinkFailed(status.Broker, reason);
        }

        status.SetLink(problem = reason);
    }
}
