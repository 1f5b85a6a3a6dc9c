using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using MQTTnet;
using MQTTnet.Protocol;
using OpcBridge.Configuration;
using OpcBridge.Core.Timing;

namespace OpcBridge.Mqtt.Links;

/// <summary>One connection to the broker. Every failure ends it, by an exception or by its token.</summary>
internal sealed class BrokerLink : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private const int MostInFlight = 100;

    /// <summary>The most that a PUBLISH has besides its topic and its payload.</summary>
    private const int HeaderBytes = 12;

    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly CancellationTokenSource ended = new();
    private readonly SemaphoreSlim pinging = new(1);
    private SemaphoreSlim window = new(1);
    private long largestPacket = long.MaxValue;
    private long provenAt;

    public BrokerLink()
    {
        client.ApplicationMessageReceivedAsync += received =>
        {
            Received?.Invoke(received.ApplicationMessage);
            return Task.CompletedTask;
        };
        client.DisconnectedAsync += lost =>
        {
            End(lost.Reason == MqttClientDisconnectReason.SessionTakenOver
                ? "Another client has the same id. Give each bridge its own topic, edgeNodeId or clientId."
                : "The connection was closed. If that goes on, read the broker's log, check its access rules, "
                    + "and that no other bridge has the same topic, edgeNodeId or clientId.");
            return Task.CompletedTask;
        };
    }

    /// <summary>Raised for one message at a time, in order. A handler must not wait.</summary>
    public event Action<MqttApplicationMessage>? Received;

    public CancellationToken Ended => ended.Token;

    /// <summary>Why it has ended, once it has.</summary>
    public string? Reason { get; private set; }

    /// <summary>
    /// The most that a message which arrives now can have been on its way, since it follows the last ping's answer.
    /// At QoS 1 it may also have waited for room in the broker's window, which that answer does not.
    /// </summary>
    public TimeSpan LongestDelay => Stopwatch.GetElapsedTime(Volatile.Read(ref provenAt));

    /// <summary>The shortest time that a ping has taken.</summary>
    public TimeSpan RoundTrip { get; private set; } = Patience;

    public async Task ConnectAsync(MqttConfig config, Action<MqttClientOptionsBuilder> setWill)
    {
        string? distrust = null;
        var options = BrokerOptions.For(config, reason => distrust = reason);
        setWill(options);
        MqttClientConnectResult result;
        try
        {
            provenAt = Stopwatch.GetTimestamp();
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(Ended);
            patience.CancelAfter(Patience);
            result = await client.ConnectAsync(options.Build(), patience.Token);
        }
        catch (Exception e) when (e is not LinkException)
        {
            var cause = e.GetBaseException();
            var wasReached = cause is not SocketException
            {
                SocketErrorCode: not (SocketError.ConnectionReset or SocketError.NotConnected),
            };
            throw new LinkException(distrust ?? $"It cannot be reached: {cause.Message.TrimEnd('.')}."
                + (!wasReached ? ""
                    : config.UsesTls ? " If it wants a client certificate, check certificateFile."
                    : " If it wants TLS, write mqtts://."));
        }

        window = new(Math.Min((int?)result.ReceiveMaximum ?? MostInFlight, MostInFlight));
        largestPacket = result.MaximumPacketSize is { } size and > 0 ? size : long.MaxValue;
        if (result.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new LinkException(result.ResultCode switch
            {
                MqttClientConnectResultCode.BadUserNameOrPassword or MqttClientConnectResultCode.NotAuthorized =>
                    "It refuses the login. Check user and the password in passwordFile.",
                MqttClientConnectResultCode.RetainNotSupported => "It must allow retained messages.",
                MqttClientConnectResultCode.QoSNotSupported => "It must allow QoS 1.",
                var other => $"It refuses the connection ({other}). Read its log, and check that it speaks MQTT 5.",
            });
        }
    }

    // The flag of a retained message is kept also when it is passed on at once, so that it can be refused.
    public async Task SubscribeAsync(IEnumerable<string> filters, MqttQualityOfServiceLevel level)
    {
        var options = new MqttClientSubscribeOptionsBuilder();
        filters.ToList().ForEach(filter => options.WithTopicFilter(filter, level, retainAsPublished: true));
        var result = await client.SubscribeAsync(options.Build(), Ended).WaitAsync(Patience);
        if (result.Items.FirstOrDefault(item =>
            item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) is { } refused)
        {
            throw new LinkException(
                $"It refuses the subscription to {refused.TopicFilter.Topic}. Check its access rules.");
        }
    }

    /// <summary>Why the broker would end the connection over such a message; null if it would not.</summary>
    public string? WhyTooLarge(string topic, byte[] payload) =>
        HeaderBytes + Encoding.UTF8.GetByteCount(topic) + payload.Length is var size && size > largestPacket
            ? $"A message to {topic} has {size} bytes, and the broker takes {largestPacket}. Raise its packet size."
            : null;

    /// <summary>Waits for room, and sends in the order of the calls that have been awaited.</summary>
    /// <returns>
    /// What completes when the broker has answered: with null, or with why it would never take this message.
    /// </returns>
    public async ValueTask<Task<string?>> StartPublishAsync(string topic, byte[] payload, bool isRetained)
    {
        return WhyTooLarge(topic, payload) is { } reason ? Task.FromResult<string?>(reason)
            : await window.WaitAsync(Patience, Ended) ? PublishAsync()
            : throw new TimeoutException();

        async Task<string?> PublishAsync()
        {
            try
            {
                var message = Message(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, isRetained);
                return RefusalOf(topic, await client.PublishAsync(message, Ended));
            }
            finally
            {
                window.Release();
            }
        }
    }

    public async Task PublishAsync(string topic, byte[] payload, bool isRetained)
    {
        if (await (await StartPublishAsync(topic, payload, isRetained)).WaitAsync(Patience) is { } refusal)
        {
            throw new LinkException(refusal);
        }
    }

    /// <summary>At QoS 0, which only a later <see cref="PingAsync"/> shows to have arrived.</summary>
    public Task SendAsync(string topic, byte[] payload) =>
        client.PublishAsync(Message(topic, payload, MqttQualityOfServiceLevel.AtMostOnce, isRetained: false), Ended)
            .WaitAsync(Patience);

    public async Task PingAsync()
    {
        await pinging.WaitAsync(Ended);
        try
        {
            var sentAt = Stopwatch.GetTimestamp();
            await client.PingAsync(Ended).WaitAsync(Patience);
            Volatile.Write(ref provenAt, sentAt);
            RoundTrip = Durations.Min(RoundTrip, Stopwatch.GetElapsedTime(sentAt));
        }
        finally
        {
            pinging.Release();
        }
    }

    /// <summary>The broker then publishes the will.</summary>
    public Task DisconnectAsync() =>
        client.DisconnectAsync(new() { Reason = MqttClientDisconnectOptionsReason.DisconnectWithWillMessage })
            .WaitAsync(TimeSpan.FromSeconds(1));

    public void End(string reason)
    {
        Reason ??= reason;
        ended.Cancel();
    }

    public void Dispose()
    {
        End("It has been closed.");
        client.Dispose();
    }

    /// <exception cref="LinkException">The broker may take the message another time.</exception>
    private static string? RefusalOf(string topic, MqttClientPublishResult result) => result.ReasonCode switch
    {
        _ when result.IsSuccess => null,
        MqttClientPublishReasonCode.NotAuthorized or MqttClientPublishReasonCode.TopicNameInvalid =>
            $"The broker refuses a message to {topic} ({result.ReasonCode}). Check its access rules.",
        (MqttClientPublishReasonCode)MqttClientDisconnectReason.PacketTooLarge =>
            $"A message to {topic} is too large for the broker. Raise its message size.",
        var other => throw new LinkException($"It refuses a message to {topic} ({other})."),
    };

    private static MqttApplicationMessage Message(
        string topic, byte[] payload, MqttQualityOfServiceLevel level, bool isRetained) =>
        new() { Topic = topic, PayloadSegment = payload, QualityOfServiceLevel = level, Retain = isRetained };
}
