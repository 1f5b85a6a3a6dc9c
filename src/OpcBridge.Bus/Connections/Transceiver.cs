using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Connections;

/// <summary>Carries out one exchange at a time on an open port: silence, request, echo, reply.</summary>
internal sealed class Transceiver(IPort port, LineSettings line, BusOptions options, EchoFilter echo, TimeProvider time)
    : IDisposable
{
    // An echo, the longest Modbus frame and as much again of noise.
    private const int BufferSize = 1024;

    // Two of the 16 ms pauses in which a USB adapter delivers, and a margin.
    private static readonly TimeSpan DeliveryPause = TimeSpan.FromMilliseconds(40);

    private readonly byte[] buffer = new byte[BufferSize];
    private LineSettings line = line;
    private TimeSpan lastActivity = time.Monotonic();
    private int count;
    private int echoEnd;
    private string? flaw;

    /// <summary>When a byte last came from the line, or else when the port was opened.</summary>
    public TimeSpan LastHeard { get; private set; } = time.Monotonic();

    /// <summary>The silence that the latest request needed before it.</summary>
    public TimeSpan Gap { get; private set; }

    public TimeSpan SentAt { get; private set; }

    /// <summary>When the wait for the latest reply ended or would have.</summary>
    public TimeSpan Deadline { get; private set; }

    /// <summary>All that arrived after the latest request.</summary>
    public ReadOnlySpan<byte> Received => buffer.AsSpan(0, count);

    /// <summary>How the latest exchange has ended, if it got no valid reply or the port failed.</summary>
    public Reply Failure => new(count > echoEnd ? ReplyStatus.Garbled : ReplyStatus.Silent) { Flaw = flaw };

    /// <summary>
    /// Discards what arrives until the line has been silent for a frame gap, and sets the port for the station.
    /// </summary>
    /// <returns>False if the line never fell silent.</returns>
    public bool AwaitSilence(StationSettings station, TimeSpan notBefore, ref int discarded)
    {
        Gap = station.ExtraGap
            + (options.Port.NeedsSilence ? Durations.Max(line.FrameGap, station.Line.FrameGap) : TimeSpan.Zero);
        var now = time.Monotonic();
        var giveUp = Durations.Max(now, notBefore) + station.Timeout + line.WireTime(BufferSize / 4);
        while (port.Read(buffer, Durations.Max(lastActivity + Gap, notBefore) - now) is var read and > 0)
        {
            discarded += read;
            lastActivity = LastHeard = now = time.Monotonic();
            if (now > giveUp)
            {
                return false;
            }
        }

        if (line != station.Line)
        {
            port.Configure(station.Line);
            line = station.Line;
        }

        return true;
    }

    /// <param name="quietTime">How long to go on listening after a timeout.</param>
    public Reply Exchange(Exchange exchange, StationSettings station, TimeSpan quietTime)
    {
        (count, echoEnd, flaw) = (0, 0, null);
        SentAt = time.Monotonic();
        port.Write(exchange.Request);
        lastActivity = time.Monotonic() + line.WireTime(exchange.Request.Length);
        Deadline = lastActivity + line.WireTime(exchange.ReplyLength) + station.Timeout;

        var match = Receive(exchange, Deadline, ReplyMatch.Incomplete);
        var late = match.Verdict == Verdict.Incomplete;
        if (late && quietTime > TimeSpan.Zero)
        {
            match = Receive(exchange, Deadline + quietTime, match);
        }

        if (match.Verdict != Verdict.Whole)
        {
            if (exchange.Effect != Effect.Reads)
            {
                port.DiscardUnsent();
            }

            return count > echoEnd
                ? Failure with { Hint = exchange.Explain(buffer.AsMemory(echoEnd..count)) }
                : Failure;
        }

        var (start, length) = match.Frame.GetOffsetAndLength(count - echoEnd);
        echo.Learn(exchange, echoEnd + start);

        // If the process or its machine was paused, the reply may have lain in the port all that time.
        late |= LastHeard > Deadline + station.LateWindow;
        var data = exchange.DataOf(buffer.AsMemory(echoEnd..count)[match.Data]);
        return new Reply(StatusOf(match, late), data, match.Refusal)
        {
            ResponseTime = Durations.Max(
                LastHeard - SentAt - line.WireTime(exchange.Request.Length + length), TimeSpan.Zero),
            Noise = count - length - (echoEnd > 0 ? exchange.Request.Length : 0),
            Flaw = match.Flaw,
            IsOverdue = late,
        };
    }

    public void Dispose() => port.Dispose();

    private static ReplyStatus StatusOf(in ReplyMatch match, bool late) => match.Refusal switch
    {
        { Kind: RefusalKind.Unreachable } => ReplyStatus.Silent,
        _ when late => ReplyStatus.Late,
        null => ReplyStatus.Accepted,
        _ => ReplyStatus.Refused,
    };

    // A frame ends by its length, never by silence. Only a damaged one is given up early, when nothing more follows it.
    private ReplyMatch Receive(Exchange exchange, TimeSpan deadline, ReplyMatch match)
    {
        while (match.Verdict != Verdict.Whole && count < buffer.Length)
        {
            var until = match.Verdict == Verdict.Damaged
                ? Durations.Min(deadline, LastHeard + DeliveryPause)
                : deadline;
            var read = port.Read(buffer.AsSpan(count), until - time.Monotonic());
            if (read == 0)
            {
                break;
            }

            count += read;
            lastActivity = LastHeard = time.Monotonic();
            var skip = echo.Skip(exchange, Received);
            echoEnd = Math.Max(skip, 0);
            match = skip < 0 ? ReplyMatch.Incomplete : exchange.Match(Received[skip..]);
            flaw = match.Flaw;
        }

        return match;
    }
}
