using System.Diagnostics;
using MQTTnet;
using MQTTnet.Protocol;
using OpcBridge.Configuration;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Mqtt.Buffering;
using OpcBridge.Mqtt.Links;

namespace OpcBridge.Mqtt.Sparkplug;

/// <summary>The bridge as an edge node of Sparkplug B 3.0.</summary>
/// <remarks>
/// A change that a birth has overtaken is historical, so a host never takes an old value for the present one.
/// </remarks>
internal sealed class SparkplugFormat(MqttConfig config, PointFeed feed, CommandGate gate) : IPayloadFormat
{
    private const string Node = "";

    /// <summary>The last change that its birth showed, for the node and for each module that is born.</summary>
    private readonly Dictionary<string, long> bornAt = [];
    private readonly HostState host = new();
    private BatchSizer sizer = new();
    private ILookup<string, string> pathsByModule = Array.Empty<string>().ToLookup(path => path);
    private SparkplugInbox? inbox;
    private int generation;
    private byte birthDeathSeq = byte.MaxValue;
    private byte seq;

    public Task Attention => inbox!.RebirthWanted;

    /// <summary>Those of one module are one message, if the broker takes one so large.</summary>
    public int BatchSize => sizer.Size;

    private Metric BirthDeathSeq =>
        new(
            "bdSeq",
            PointType.Int64,
            IsArray: false,
            new(TypedValue.OfInteger(PointType.Int64, birthDeathSeq), Status.Good, DateTime.UtcNow));

    public void SetWill(MqttClientOptionsBuilder options)
    {
        birthDeathSeq++;
        options.WithWillTopic(TopicOf("DEATH", Node))
            .WithWillPayload(PayloadWriter.Write(DateTime.UtcNow, seq: null, [BirthDeathSeq]))
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
    }

    public async Task BeginAsync(BrokerLink link, Action<string> onWaiting)
    {
        (inbox, sizer) = (new SparkplugInbox(config, feed, gate, link, host), new BatchSizer());
        link.Received += inbox.Take;
        await link.SubscribeAsync(inbox.Filters, MqttQualityOfServiceLevel.AtLeastOnce);
        await link.PingAsync();
        if (!inbox.HostOnline.IsCompleted)
        {
            onWaiting($"It waits for the primary host {config.PrimaryHost}.");
        }

        await inbox.HostOnline.WaitAsync(link.Ended);
        await BeBornAsync(link);
    }

    public async Task SendAsync(BrokerLink link, Batch batch)
    {
        if (Attention.IsCompleted || generation != feed.Generation)
        {
            await BeBornAsync(link);
        }

        var (changes, start) = (batch.Changes, Stopwatch.GetTimestamp());
        foreach (var module in changes.GroupBy(change => SparkplugNames.ModuleOf(change.Path)))
        {
            await SendAsync(link, batch, module.Key, [.. module.Where(change => FitsBirth(change, batch))]);
        }

        // A module that is offline stays born until what it had reported before has been sent.
        var isCaughtUp = changes is [] || changes[^1].Serial >= feed.Buffer.Serial;
        foreach (var module in bornAt.Keys.Where(module => isCaughtUp && !IsOnline(module)).ToList())
        {
            await DieAsync(link, module);
        }

        if (changes.Count > 0)
        {
            await link.PingAsync();
            sizer.OnSent(changes.Count, Stopwatch.GetElapsedTime(start), link.RoundTrip);
            batch.Settle(changes.Count);
        }
    }

    private static string OnlinePathOf(string module) => $"{module}._Status.Online";

    private bool IsOnline(string module) => module == Node || feed.LatestOf(OnlinePathOf(module))?.Value.IsOn == true;

    private bool FitsBirth(Change change, Batch batch)
    {
        var fits = feed.IsAsDescribed(change);
        if (!fits
            && change.Sample is { Value.IsNull: false, Status: not Status.UncertainNoCommunicationLastUsableValue })
        {
            batch.Skip(change, $"{change.Path} has since been removed, or has another type or unit.");
        }

        return fits;
    }

    private async Task SendAsync(BrokerLink link, Batch batch, string module, List<Change> changes)
    {
        if (!bornAt.ContainsKey(module) && pathsByModule.Contains(module)
            && (IsOnline(module) || changes.Exists(change => change.Sample!.Value.Status.IsGood()
                && !change.Path.Contains("._", StringComparison.Ordinal))))
        {
            await SendBirthAsync(link, module, []);
        }

        if (changes.Count == 0 || !bornAt.TryGetValue(module, out var born))
        {
            return;
        }

        var death = changes.FindIndex(change =>
            change.Serial > born && change.Path == OnlinePathOf(module) && !change.Sample!.Value.Value.IsOn);
        var metrics =
            from change in death < 0 ? changes : changes[..(death + 1)]
            let point = feed.Find(change.Path)
            where point is not null
            let metric = Metric.Of(SparkplugNames.MetricOf(change.Path, module), point, change.Sample!.Value)
            select (change, metric with { IsHistorical = change.Serial <= born });
        await SendDataAsync(link, batch, TopicOf("DATA", module), [.. metrics]);
        if (death >= 0)
        {
            await DieAsync(link, module);
            await SendAsync(link, batch, module, changes[(death + 1)..]);
        }
    }

    private async Task SendDataAsync(BrokerLink link, Batch batch, string topic, (Change Change, Metric Metric)[] data)
    {
        var payload = PayloadWriter.Write(DateTime.UtcNow, seq, data.Select(one => one.Metric));
        if (link.WhyTooLarge(topic, payload) is not { } reason)
        {
            seq++;
            await link.SendAsync(topic, payload);
        }
        else if (data is [var only])
        {
            batch.Skip(only.Change, reason);
        }
        else if (data.Length > 1)
        {
            await SendDataAsync(link, batch, topic, data[..(data.Length / 2)]);
            await SendDataAsync(link, batch, topic, data[(data.Length / 2)..]);
        }
    }

    private async Task BeBornAsync(BrokerLink link)
    {
        inbox!.OnBirth();
        bornAt.Clear();
        (generation, seq) = (feed.Generation, 0);
        pathsByModule = feed.Snapshot().Points.Select(entry => entry.Point.Path).ToLookup(SparkplugNames.ModuleOf);
        var rebirth = new Metric(
            SparkplugNames.Rebirth, PointType.Boolean, IsArray: false, new(false, Status.Good, DateTime.UtcNow));
        await SendBirthAsync(link, Node, [BirthDeathSeq, rebirth]);
        foreach (var module in pathsByModule.Select(paths => paths.Key)
            .Where(module => module != Node && IsOnline(module)))
        {
            await SendBirthAsync(link, module, []);
        }
    }

    private Task SendBirthAsync(BrokerLink link, string module, Metric[] others)
    {
        (var points, bornAt[module]) = feed.Snapshot(pathsByModule[module]);
        var metrics = points.OrderBy(entry => entry.Latest.Time).Select(entry =>
            Metric.Of(SparkplugNames.MetricOf(entry.Point.Path, module), entry.Point, entry.Latest) with
            {
                Unit = entry.Unit.Name,
            });
        return PublishAsync(link, "BIRTH", module, [.. metrics, .. others]);
    }

    private Task DieAsync(BrokerLink link, string module)
    {
        bornAt.Remove(module);
        return PublishAsync(link, "DEATH", module, []);
    }

    private Task PublishAsync(BrokerLink link, string kind, string module, IEnumerable<Metric> metrics)
    {
        var (topic, payload) = (TopicOf(kind, module), PayloadWriter.Write(DateTime.UtcNow, seq++, metrics));
        return link.WhyTooLarge(topic, payload) is { } reason
            ? throw new LinkException(reason)
            : link.SendAsync(topic, payload);
    }

    private string TopicOf(string kind, string module) => module == Node
        ? $"spBv1.0/{config.GroupId}/N{kind}/{config.EdgeNodeId}"
        : $"spBv1.0/{config.GroupId}/D{kind}/{config.EdgeNodeId}/{SparkplugNames.DeviceIdOf(module)}";
}
