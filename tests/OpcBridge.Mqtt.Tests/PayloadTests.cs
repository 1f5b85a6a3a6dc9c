using System.Text.Json;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Mqtt.Json;
using OpcBridge.Mqtt.Links;

namespace OpcBridge.Mqtt.Tests;

public sealed class PayloadTests
{
    [Theory]
    [InlineData("L.M.DI.DI1", "L/M/DI/DI1")]
    [InlineData("L.M.a/b+c#d%", "L/M/a%2Fb%2Bc%23d%25")]
    [InlineData("L.M.A.set", "L/M/A/%73et")]
    [InlineData("L.M.Größe\u0085", "L/M/Größe%C2%85")]
    public void A_path_has_one_topic(string path, string topic) =>
        Assert.Equal((topic, path), (TopicNames.Of(path), TopicNames.PathOf(topic)));

    [Theory]
    [InlineData("L/M.DO/DO1")]
    [InlineData("L/M/%41")]
    public void Another_spelling_names_no_point(string topic) => Assert.Null(TopicNames.PathOf(topic));

    [Fact]
    public void What_JavaScript_cannot_hold_is_a_string()
    {
        TypedValue[] values =
            [
                double.NaN,
                float.NegativeInfinity,
                TypedValue.OfInteger(PointType.UInt64, -1),
                230.1f,
                true,
                default,
                TypedValue.OfText("\n"),
            ];

        var texts = values.Select(value => JsonDocument
            .Parse(JsonPayloads.Of(new Sample(value, Status.Good, DateTime.UnixEpoch))).RootElement
            .GetProperty("value").GetRawText());

        Assert.Equal(
            ["\"NaN\"", "\"-Infinity\"", "\"18446744073709551615\"", "230.1", "true", "null", "\"\\n\""], texts);
    }

    [Theory]
    [InlineData("true", PointType.Boolean, "true")]
    [InlineData("1", PointType.Boolean, null)]
    [InlineData("\"false\"", PointType.Boolean, null)]
    [InlineData("65535", PointType.UInt16, "65535")]
    [InlineData("65536", PointType.UInt16, null)]
    [InlineData("-1", PointType.UInt16, null)]
    [InlineData("1.5", PointType.Int32, null)]
    [InlineData("1e39", PointType.Float, null)]
    [InlineData("1e999", PointType.Double, null)]
    [InlineData("9007199254740993", PointType.Int64, null)]
    [InlineData("null", PointType.String, null)]
    public void A_command_is_taken_exactly_or_not_at_all(string json, PointType type, string? taken) =>
        Assert.Equal(taken, JsonPayloads.Read(JsonDocument.Parse(json).RootElement, type, length: null)?.ToString());
}
