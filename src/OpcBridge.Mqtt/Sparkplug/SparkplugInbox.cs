using System.Buffers;
using System.Security.Cryptography;
using System.Text.Json;
using Google.Protobuf;
using MQTTnet;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Mqtt.Buffering;
using OpcBridge.Mqtt.Links;
using OpcBridge.Plant.Points;

namespace OpcBridge.Mqtt.Sparkplug;

/// <summary>Takes what a host says on one connection: its state, requests for a rebirth, and writes.</summary>
internal sealed class SparkplugInbox(
    MqttConfig config, PointFeed feed, CommandGate gate, BrokerLink link, HostState host)
{
    private const int LargestSkewSeconds = 30;

    private readonly TaskCompletionSource hostOnline = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile TaskCompletionSource rebirth = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long firstBornAtMs = long.MaxValue;

    public IEnumerable<string> Filters =>
    [
        $"spBv1.0/{config.GroupId}/NCMD/{config.EdgeNodeId}",
        $"spBv1.0/{config.GroupId}/DCMD/{config.EdgeNodeId}/+",
        .. config.PrimaryHost is null ? [] : new[] { StateTopic },
    ];

    public Task HostOnline => config.PrimaryHost is null ? Task.CompletedTask : hostOnline.Task;

    public Task RebirthWanted => rebirth.Task;

    private static long NowMs => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    private string StateTopic => $"spBv1.0/STATE/{config.PrimaryHost}";

    /// <summary>Call it just before a birth, which answers all requests so far.</summary>
    public void OnBirth()
    {
        rebirth = new(TaskCreationOptions.RunContinuationsAsynchronously);
        Interlocked.CompareExchange(ref firstBornAtMs, NowMs, long.MaxValue);
    }

    public void Take(MqttApplicationMessage message)
    {
        try
        {
            if (message.Topic == StateTopic)
            {
                TakeState(message.Payload);
            }
            else if (TakeCommand(message) is { } reason)
            {
                gate.LogRefusal(reason);
            }
        }
        catch (Exception e) when (e is InvalidProtocolBufferException or JsonException or InvalidOperationException
            or KeyNotFoundException or FormatException)
        {
            gate.LogRefusal("Its payload is not one of Sparkplug B 3.0.");
        }
    }

    private void TakeState(ReadOnlySequence<byte> payload)
    {
        var isOnline = host.Read(payload);
        if (isOnline == true)
        {
            _ = hostOnline.TrySetResult() || rebirth.TrySetResult();
        }
        else if (isOnline == false && hostOnline.Task.IsCompleted)
        {
            link.End($"The primary host {config.PrimaryHost} has gone offline.");
        }
    }

    /// <returns>Why nothing of it is carried out, or null.</returns>
    private string? TakeCommand(MqttApplicationMessage message)
    {
        var refusal = gate.RefusalOf(message, link);
        if (message.Payload.Length > CommandGate.LargestPayload)
        {
            return refusal?.Reason;
        }

        var deviceId = message.Topic.Split('/') is [_, _, _, _, var id] ? id : null;
        var payload = message.Payload.ToArray();
        List<(PlantPoint Point, TypedValue? Value)> writes = [];
        var metrics = CommandMetric.ReadAll(payload, out var sentAtMs);
        foreach (var metric in metrics)
        {
            if (deviceId is null && metric.Name == SparkplugNames.Rebirth)
            {
                if (refusal is null && metric.ValueAs(PointType.Boolean, length: null)?.IsOn == true)
                {
                    rebirth.TrySetResult();
                }

                continue;
            }

            var point = SparkplugNames.PathOf(deviceId, metric.Name) is { } path ? feed.Find(path) : null;
            var value = point is null ? null : metric.ValueAs(point.Type, point.ArrayLength);
            if (point is not null)
            {
                writes.Add((point, value));
            }

            if (value is null)
            {
                var reason = $"The metric {Mistakes.Quote(metric.Name)} is not in the birth, or has another type.";
                refusal ??= (Status.BadInvalidArgument, reason);
            }
        }

        if (writes.Count == 0)
        {
            return refusal?.Reason;
        }

        if (refusal is null && WhyStale(message.Topic, payload, sentAtMs) is { } staleness)
        {
            refusal = (Status.BadInvalidState, staleness);
        }

        var operations = writes.ConvertAll(write => OperationOf(write.Point, write.Value, refusal?.Status));
        _ = gate.WriteAsync(operations, deviceId is null ? "NCMD" : "DCMD", link);
        return refusal?.Reason;
    }

    /// <param name="refusal">Set if nothing of the command is carried out. The plant's gate still audits it.</param>
    private static WriteOperation OperationOf(PlantPoint point, TypedValue? value, Status? refusal)
    {
        if (value is not { } typed)
        {
            return WriteOperation.Refused(point, Status.BadTypeMismatch, text: "");
        }

        return refusal is { } status ? WriteOperation.Refused(point, status, $"{typed}") : new(point, typed);
    }

    // What is older than the birth may have been carried out before a restart, or been sent while the bridge was away.
    private string? WhyStale(string topic, byte[] payload, long sentAtMs) =>
        !gate.IsNew(topic, Convert.ToBase64String(SHA256.HashData(payload))) ? "It has come before."
        : !HostOnline.IsCompleted ? "The edge node is not born, since its primary host is offline."
        : Math.Abs((double)sentAtMs - NowMs) > LargestSkewSeconds * 1000
            ? $"Its timestamp is missing, or more than {LargestSkewSeconds} s off the bridge's clock."
        : sentAtMs < Volatile.Read(ref firstBornAtMs) ? "Its timestamp is older than the edge node's birth."
        : null;
}
