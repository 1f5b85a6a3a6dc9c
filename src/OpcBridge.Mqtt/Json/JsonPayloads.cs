using System.Buffers;
using System.Globalization;
using System.Text.Json;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Mqtt.Links;

namespace OpcBridge.Mqtt.Json;

/// <summary>
/// Values as JSON. What a JavaScript number cannot hold is a string: 64-bit integers, NaN and infinities.
/// </summary>
internal static class JsonPayloads
{
    // A new writer would take 4 KiB for each message.
    [ThreadStatic]
    private static ArrayBufferWriter<byte>? scratch;

    public static byte[] Of(in Sample sample)
    {
        var (value, status, time) = sample;
        return Object(json =>
        {
            json.WritePropertyName("value");
            Write(json, value);
            json.WriteString("status", status.Name());
            json.WriteString("time", time.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture));
        });
    }

    public static byte[] OfResult(string? id, Status status, string? reason) => Object(json =>
    {
        json.WriteString("id", id);
        json.WriteString("status", status.Name());
        if (reason is not null)
        {
            json.WriteString("reason", reason);
        }
    });

    /// <summary>Null unless it is a value of just this type and length.</summary>
    public static TypedValue? Read(JsonElement json, PointType type, int? length)
    {
        if (length is null)
        {
            return ReadScalar(json, type);
        }

        var items = json.ValueKind == JsonValueKind.Array && json.GetArrayLength() == length
            ? json.EnumerateArray().Select(item => ReadScalar(item, type)).ToList()
            : [null];
        return ExactValues.OfArray(type, items);
    }

    private static byte[] Object(Action<Utf8JsonWriter> writeMembers)
    {
        var bytes = scratch ??= new();
        bytes.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        return bytes.WrittenSpan.ToArray();
    }

    private static void Write(Utf8JsonWriter json, TypedValue value)
    {
        if (value.Elements is { } elements)
        {
            json.WriteStartArray();
            elements.ToList().ForEach(element => Write(json, element));
            json.WriteEndArray();
        }
        else if (!value.IsNull && (value.Type is PointType.String or PointType.Int64 or PointType.UInt64
            || !double.IsFinite(value.Number)))
        {
            json.WriteStringValue($"{value}");
        }
        else
        {
            json.WriteRawValue($"{value}", skipInputValidation: true);
        }
    }

    // A 64-bit integer as a number may have been rounded by its sender, unless it is small.
    private static TypedValue? ReadScalar(JsonElement json, PointType type) => (json.ValueKind, type) switch
    {
        (JsonValueKind.True or JsonValueKind.False, PointType.Boolean) => (TypedValue)json.GetBoolean(),
        (JsonValueKind.String, PointType.String) => TypedValue.OfText(json.GetString()!),
        (JsonValueKind.String, PointType.Int64 or PointType.UInt64)
            when Int128.TryParse(
                json.GetString(), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole) =>
            ExactValues.OfInteger(type, whole),
        (JsonValueKind.Number, PointType.Float or PointType.Double) => ExactValues.OfReal(type, json.GetDouble()),
        (JsonValueKind.Number, _) when json.GetDouble() is var number && double.IsInteger(number)
            && Math.Abs(number) < 1L << 53 =>
            ExactValues.OfInteger(type, (long)number),
        _ => (TypedValue?)null,
    };
}
