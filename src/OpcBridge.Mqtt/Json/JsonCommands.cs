using System.Buffers;
using System.Text.Json;
using MQTTnet;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Mqtt.Buffering;
using OpcBridge.Mqtt.Links;
using OpcBridge.Plant.Points;

namespace OpcBridge.Mqtt.Json;

/// <summary>Carries out what is published to a point's <c>set</c>, and answers on its <c>result</c>.</summary>
internal sealed class JsonCommands(string topic, PointFeed feed, CommandGate gate)
{
    private const string Suffix = "/set";
    private const int LongestId = 128;
    private const int MostWaitingResults = 4096;

    /// <summary>A bus, a module, and the parts of a tag's name.</summary>
    private const int DeepestPath = 18;

    private static readonly string Malformed =
        $$"""It must be JSON such as {"value":true,"id":"a1"}, with a new id of 1 to {{LongestId}} characters.""";

    private int waitingResults;

    /// <summary>One for each depth, since a wildcard for all would bring the bridge's own messages back.</summary>
    public IEnumerable<string> Filters =>
        Enumerable.Range(2, DeepestPath - 1).Select(depth =>
            $"{topic}{string.Concat(Enumerable.Repeat("/+", depth))}{Suffix}");

    // An empty message only clears a retained one.
    public void Take(MqttApplicationMessage message, BrokerLink link)
    {
        if (message.Payload.Length > 0 && message.Topic.Length > topic.Length + Suffix.Length)
        {
            _ = AnswerAsync(message.Topic[..^Suffix.Length] + "/result", RunAsync(message, link), link);
        }
    }

    private static string Mismatch(PlantPoint point) =>
        $"The value is no {point.Type}{(point.ArrayLength is { } length ? $"[{length}]" : "")}."
        + (point.Type is PointType.Int64 or PointType.UInt64 ? " From 2^53 on, send it as a string." : "");

    private static byte[] ResultOf(string? id, Status[] results) => JsonPayloads.OfResult(
        id, results[0], results[0] == Status.BadUserAccessDenied ? "mqtt.role does not allow it." : null);

    private static (string? Id, JsonElement Value) Parse(ReadOnlySequence<byte> payload)
    {
        try
        {
            using var document = JsonDocument.Parse(payload, new() { AllowDuplicateProperties = false });
            var root = document.RootElement;
            var id = root.TryGetProperty("id", out var given) ? given.GetString() : null;
            var value = root.TryGetProperty("value", out var found) ? found.Clone() : default;
            _ = value.ValueKind == JsonValueKind.String ? value.GetString() : null;
            return (id?.Length is > 0 and <= LongestId ? id : null, value);
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            return default;
        }
    }

    private async Task<byte[]> RunAsync(MqttApplicationMessage message, BrokerLink link)
    {
        var (id, json) = message.Payload.Length <= CommandGate.LargestPayload ? Parse(message.Payload) : default;
        var path = TopicNames.PathOf(message.Topic[(topic.Length + 1)..^Suffix.Length]);
        var point = path is null ? null : feed.Find(path);
        var value = point is null ? null : JsonPayloads.Read(json, point.Type, point.ArrayLength);
        var refusal = gate.RefusalOf(message, link) ?? RefusalOf(id, json, point, value);
        if (refusal is null)
        {
            return ResultOf(id, await gate.WriteAsync([new(point!, value!.Value)], $"id {id}", link));
        }

        var (status, reason) = refusal.Value;
        gate.LogRefusal(reason);
        if (point is null)
        {
            return JsonPayloads.OfResult(id, status, reason);
        }

        // The plant's gate audits it, and may find that the point is read-only or that the role is too low.
        var text = json.ValueKind == JsonValueKind.Undefined ? "" : json.GetRawText();
        var results = await gate.WriteAsync([WriteOperation.Refused(point, status, text)], $"id {id}", link);
        return results[0] == status ? JsonPayloads.OfResult(id, status, reason) : ResultOf(id, results);
    }

    private (Status, string)? RefusalOf(string? id, JsonElement json, PlantPoint? point, TypedValue? value)
    {
        if (id is null || json.ValueKind == JsonValueKind.Undefined)
        {
            return (Status.BadInvalidArgument, Malformed);
        }

        if (point is null)
        {
            return (Status.BadInvalidArgument, "There is no such point.");
        }

        if (value is null)
        {
            return (Status.BadTypeMismatch, Mismatch(point));
        }

        if (!gate.IsNew(point.Path, id))
        {
            return (Status.BadInvalidState, "This id has been used for this point. It is not carried out again.");
        }

        return null;
    }

    // A result that cannot be sent is in the audit trail.
    private async Task AnswerAsync(string resultTopic, Task<byte[]> result, BrokerLink link)
    {
        var payload = await result;
        if (Interlocked.Increment(ref waitingResults) <= MostWaitingResults)
        {
            await link.PublishAsync(resultTopic, payload, isRetained: false)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        Interlocked.Decrement(ref waitingResults);
    }
}
