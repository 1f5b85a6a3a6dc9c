using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Connections;

/// <summary>How a line talks to one module.</summary>
public sealed record StationSettings(string Name)
{
    /// <summary>What the module is and where, for messages: its model and its address.</summary>
    public string Description { get; init; } = Name;

    /// <summary>The name of its bus, if that is not the line's: several buses may share a line.</summary>
    public string? Bus { get; init; }

    public LineSettings Line { get; init; } = LineSettings.Default;

    /// <summary>Allowed for the module to start answering, on top of wire time.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromMilliseconds(200);

    /// <summary>How often an unanswered request is repeated before the module counts as offline.</summary>
    public int Retries { get; init; } = 2;

    /// <summary>Silence that a slow module needs before a request, on top of the frame gap.</summary>
    public TimeSpan ExtraGap { get; init; }

    /// <summary>The time that the module is taken to think after the frame gap, until it has been measured.</summary>
    public TimeSpan Turnaround { get; init; } = TimeSpan.FromMilliseconds(2);

    /// <summary>
    /// How long the last value is still offered, as uncertain, once the module has stopped answering.
    /// </summary>
    public TimeSpan Hold { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>The quiet that it needs after a network connection has opened.</summary>
    public TimeSpan ConnectDelay { get; init; }

    /// <summary>How long its network connection may stay open without a request; null for ever.</summary>
    public TimeSpan? IdleClose { get; init; }

    public bool Trace { get; init; }

    /// <summary>
    /// How long the line stays quiet after a repeated timeout, to tell a slow module from a dead one.
    /// </summary>
    public TimeSpan QuietTime => Timeout / 2;

    /// <summary>How long after it was due a late reply is still reckoned with.</summary>
    public TimeSpan LateWindow => Durations.Max(Timeout * 10, TimeSpan.FromSeconds(2));
}
