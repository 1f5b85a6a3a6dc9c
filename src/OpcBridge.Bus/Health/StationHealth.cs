using OpcBridge.Bus.Exchanges;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Health;

public enum Presence
{
    /// <summary>Neither heard nor given up yet.</summary>
    Unknown,
    Online,
    Offline,
}

/// <summary>
/// How a module is doing. The line's thread writes this, and any thread may read it. The counters wrap.
/// </summary>
public sealed class StationHealth
{
    private bool responseTimeMeasured;

    internal StationHealth(TimeSpan expectedResponseTime) => ResponseTime = expectedResponseTime;

    /// <summary>Raised on the line's thread when the presence or the last error has changed.</summary>
    public event Action? Changed;

    public Presence Presence { get; private set; }

    /// <summary>What last went wrong and what to check; empty if nothing ever has.</summary>
    public string LastError { get; private set; } = "";

    public uint Requests { get; private set; }

    public uint Timeouts { get; private set; }

    public uint BadReplies { get; private set; }

    public uint Refusals { get; private set; }

    public uint NoiseBytes { get; private set; }

    /// <summary>The usual time from the end of a request to the start of its reply.</summary>
    public TimeSpan ResponseTime { get; private set; }

    /// <summary>Requests in a row that got no answer.</summary>
    internal int Misses { get; set; }

    internal void Count(in Reply reply)
    {
        NoiseBytes += (uint)reply.Noise;
        Requests += reply.Status == ReplyStatus.NotSent ? 0u : 1u;
        Timeouts += reply.Status is ReplyStatus.Silent or ReplyStatus.Late ? 1u : 0u;
        BadReplies += reply.Status == ReplyStatus.Garbled ? 1u : 0u;
        Refusals += reply.Status == ReplyStatus.Refused ? 1u : 0u;
        if (reply.IsAnswer && reply.IsCertain)
        {
            ResponseTime = responseTimeMeasured
                ? Durations.Smooth(ResponseTime, reply.ResponseTime)
                : reply.ResponseTime;
            responseTimeMeasured = true;
        }
    }

    internal void Set(Presence presence, string lastError)
    {
        if (presence != Presence || lastError != LastError)
        {
            (Presence, LastError) = (presence, lastError);
            Changed?.Invoke();
        }
    }
}
