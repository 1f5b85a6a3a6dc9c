using Microsoft.Extensions.Logging;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Health;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Connections;

/// <summary>Keeps a line's port open: closes it the moment it fails, and opens it again by its name.</summary>
/// <remarks>
/// A network connection that is dropped is replaced at once, and has failed only if that does not help.
/// </remarks>
/// <param name="gate">The line's lock, which is let go whenever the port may block.</param>
internal sealed class Connection(BusOptions options, BusStatus status, Lock gate, TimeProvider time, ILogger logger)
    : IDisposable
{
    private static readonly TimeSpan ReopenInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ReconnectInterval = TimeSpan.FromMilliseconds(50);

    private Transceiver? transceiver;
    private EchoFilter? echo;

    /// <summary>The latest refusal of a read that has been answered before.</summary>
    private Refusal? doubtedRefusal;
    private bool failureLogged;
    private TimeSpan busyTime;
    private TimeSpan usedAt;

    /// <summary>Raised when the port has failed or cannot be opened, with the reason.</summary>
    public event Action<string>? Failed;

    public BusOptions Options { get; set; } = options;

    /// <summary>
    /// These outlive the port and the modules: a serial server may hand a reply to the next connection.
    /// </summary>
    public OutstandingReplies Outstanding { get; } = new();

    public ConnectionHistory History { get; } = new();

    public LineCounters Counters => status.Counters;

    public bool IsOpen => transceiver is not null;

    /// <summary>Whether the port is open, or is a connection that is just being replaced.</summary>
    public bool IsUp { get; private set; }

    /// <summary>Since when it has been up. What another master asked before that is not known.</summary>
    public TimeSpan UpSince { get; private set; }

    public TimeSpan NextAttempt { get; private set; }

    /// <summary>The quiet after a network connection has opened.</summary>
    public TimeSpan ConnectDelay { get; set; }

    /// <summary>How long a network connection is kept without a request; null for ever.</summary>
    public TimeSpan? IdleClose { get; set; }

    /// <summary>No request leaves before this.</summary>
    public TimeSpan ReadyAt => IsOpen ? History.OpenedAt : NextAttempt;

    public TimeSpan Silence =>
        transceiver is null ? TimeSpan.Zero : time.Monotonic() - Durations.Max(transceiver.LastHeard, ReadyAt);

    /// <summary>The line time of the latest exchange, with the silence that it needed.</summary>
    public TimeSpan LastCost { get; private set; }

    /// <summary>The line time of all exchanges since the last call.</summary>
    public TimeSpan TakeBusyTime()
    {
        (var taken, busyTime) = (busyTime, TimeSpan.Zero);
        return taken;
    }

    public bool TryOpen(LineSettings settings)
    {
        // A new connection leads to the same adapter, and Modbus TCP to none.
        var mayEcho = Options.Port.NeedsSilence || Options.Echo != EchoMode.Auto;
        echo = IsUp ? echo! : new EchoFilter(mayEcho ? Options.Echo : EchoMode.Off);
        try
        {
            using (new Unlocked(gate))
            {
                transceiver = new Transceiver(Options.Port.Open(settings), settings, Options, echo, time);
            }
        }
        catch (PortException e)
        {
            Lose(e);
            return false;
        }

        History.OnOpened(usedAt = time.Monotonic() + ConnectDelay);
        (UpSince, IsUp) = (IsUp ? UpSince : time.Monotonic(), true);
        status.SetConnected();
        return true;
    }

    /// <summary>Sends a request at most once.</summary>
    /// <param name="staysQuiet">Whether the line goes on listening for a while after a timeout.</param>
    /// <param name="withdraw">Looked at after all waiting, just before the first byte leaves.</param>
    public Reply Exchange(
        Exchange exchange, StationSettings station, bool staysQuiet = true, CancellationToken withdraw = default)
    {
        var (isRemote, isRead) = (Options.Port.IsRemote, exchange.Effect == Effect.Reads);
        if (IsOpen && isRemote && History.IsUsedUp(isRead))
        {
            Close();
        }

        // The second round is for a connection that turns out to have been closed while it was idle.
        for (var round = 0; round < 2 && IsUp; round++)
        {
            if ((!IsOpen && (time.Monotonic() < NextAttempt || !TryOpen(station.Line))) || time.Monotonic() < ReadyAt)
            {
                break;
            }

            if (AwaitSilence(station, isRemote ? History.ReadyFor(isRead) : default, out var discarded) is { } isSilent)
            {
                var reply = isSilent && !withdraw.IsCancellationRequested
                    ? Send(transceiver!, exchange, station, staysQuiet)
                    : new Reply(ReplyStatus.NotSent) { IsExcused = isSilent };
                return reply with { Noise = reply.Noise + discarded };
            }
        }

        return new Reply(ReplyStatus.NotSent) { IsExcused = true };
    }

    /// <summary>Replaces a connection that seems to have been forgotten by the far end.</summary>
    public void Reconnect()
    {
        History.OnAbandoned();
        Close();
    }

    /// <summary>Has the next request go on a new connection, which cannot have been forgotten.</summary>
    public void ReplaceIfUsed()
    {
        if (IsOpen && History.HasServed)
        {
            Close();
        }
    }

    /// <summary>Makes way for another master once it has been idle for long enough, and returns when that is.</summary>
    public TimeSpan CloseIfIdle(TimeSpan now)
    {
        if (IsOpen && now >= usedAt + IdleClose)
        {
            Close();
        }

        return (IsOpen ? usedAt + IdleClose : null) ?? TimeSpan.MaxValue;
    }

    /// <summary>Lets go of the port, which only <see cref="TryOpen"/> takes again.</summary>
    public void Dispose()
    {
        IsUp = false;
        Close();
    }

    private void Close()
    {
        using (new Unlocked(gate))
        {
            transceiver?.Dispose();
        }

        transceiver = null;
    }

    /// <summary>False if the line never falls silent, and null if the port was lost.</summary>
    private bool? AwaitSilence(StationSettings station, TimeSpan notBefore, out int discarded)
    {
        discarded = 0;
        try
        {
            using (new Unlocked(gate))
            {
                return transceiver!.AwaitSilence(station, notBefore, ref discarded);
            }
        }
        catch (PortException e)
        {
            Lose(e);
            return null;
        }
        finally
        {
            if (discarded > 0)
            {
                OnStrayBytes();
            }
        }
    }

    // They may be a gateway's 0A or 0B for an earlier request.
    private void OnStrayBytes()
    {
        Outstanding.DistrustNumbers();
        History.AnswersLate = !Options.Port.NeedsSilence;
    }

    private Reply Send(Transceiver line, Exchange exchange, StationSettings station, bool staysQuiet)
    {
        Reply reply;
        PortException? loss = null;
        var sentAt = time.GetUtcNow();
        Outstanding.Expire(time.Monotonic());
        exchange.Renew();
        var awaitsGateway = staysQuiet && History.AnswersLate;
        var quietTime = awaitsGateway ? station.LateWindow - station.Timeout : staysQuiet ? station.QuietTime : default;
        try
        {
            using (new Unlocked(gate))
            {
                reply = line.Exchange(exchange, station, quietTime);
            }
        }
        catch (PortException e)
        {
            (reply, loss) = (line.Failure, e);
        }

        var now = usedAt = time.Monotonic();
        LastCost = now - line.SentAt + line.Gap;
        busyTime += LastCost;
        var expiry = Durations.Max(line.Deadline - station.Timeout + station.LateWindow, now + station.Timeout);
        History.AnswersLate &= !(awaitsGateway && line.Received.IsEmpty);
        reply = Settle(exchange, reply, expiry, line);
        Record(station, exchange, sentAt, line, reply);
        if (loss is null)
        {
            return reply with { IsExcused = Options.Port.IsRemote && History.IsStarting(now) };
        }

        Lose(loss);
        return reply with { IsExcused = true };
    }

    private Reply Settle(Exchange exchange, in Reply reply, TimeSpan expiry, Transceiver line)
    {
        var isFromDevice = reply.IsAnswer || reply.Status == ReplyStatus.Late;
        if (!isFromDevice)
        {
            Outstanding.Add(exchange.Shape, expiry);
        }

        if (reply.Noise > 0 || reply is { Status: ReplyStatus.Garbled, Flaw: null })
        {
            OnStrayBytes();
        }
        else if (!isFromDevice && !line.Received.IsEmpty)
        {
            Outstanding.DistrustNumbers();
        }

        if (reply.Status != ReplyStatus.Silent || reply.Refusal is not null)
        {
            History.OnAnswered(line.SentAt, time.Monotonic());
        }
        else
        {
            History.OnUnanswered();
        }

        // Some gateways report a timeout with another exception than 0B.
        exchange.WasAccepted |= reply.Status == ReplyStatus.Accepted;
        doubtedRefusal = isFromDevice && exchange is { WasAccepted: true, Effect: Effect.Reads }
            ? reply.Refusal ?? doubtedRefusal
            : doubtedRefusal;
        var shape = exchange.Shape;
        exchange.MayBeOwed = isFromDevice && (shape.IsNumbered || !Options.Port.NeedsSilence)
            && reply.Refusal is { } refusal
            && (refusal.Kind is RefusalKind.Fault or RefusalKind.Busy || refusal == doubtedRefusal);
        if (exchange.MayBeOwed)
        {
            var isOwn = shape.IsNumbered || Outstanding.AmbiguityOf(shape, ifRefused: true) is null;
            Outstanding.AddRefused(shape, expiry);
            return reply with { IsCertain = isOwn };
        }

        var isCertain = isFromDevice && Outstanding.Settle(shape, reply.Refusal is not null, expiry);
        return reply with { IsCertain = isCertain };
    }

    private void Record(
        StationSettings station, Exchange exchange, DateTimeOffset sentAt, Transceiver line, in Reply reply)
    {
        Counters.TxBytes += (uint)exchange.Request.Length;
        Counters.RxBytes += (uint)line.Received.Length;
        status.Frames.Add(
            station.Name, exchange, sentAt.UtcDateTime, time.Monotonic() - line.SentAt, line.Received, reply);
        if (station.Trace)
        {
            var module = $"{station.Bus ?? Options.Name}.{station.Name}";
            FrameTrace.Write(logger, module, exchange, sentAt, line.Received, reply, time.GetUtcNow());
        }

        if (failureLogged && reply.IsAnswer)
        {
            failureLogged = false;
            logger.PortRestored(Options.Name, Options.Port.Name);
        }
    }

    private void Lose(PortException loss)
    {
        var (now, hadServed) = (time.Monotonic(), IsOpen && History.HasServed);
        if (IsOpen)
        {
            History.OnClosed(now);
            Close();
        }

        if (IsUp && Options.Port.IsRemote && History.Tolerates(now))
        {
            NextAttempt = hadServed ? now : now + ReconnectInterval;
            return;
        }

        (IsUp, NextAttempt) = (false, now + ReopenInterval);
        status.SetDisconnected(loss.Message);
        if (!failureLogged)
        {
            failureLogged = true;
            logger.PortFailed(Options.Name, loss.Message);
        }

        Failed?.Invoke(loss.Message);
    }

    /// <summary>Lets go of a lock until it is disposed, if the thread holds it.</summary>
    private readonly struct Unlocked : IDisposable
    {
        private readonly Lock? released;

        public Unlocked(Lock gate)
        {
            released = gate.IsHeldByCurrentThread ? gate : null;
            released?.Exit();
        }

        public void Dispose() => released?.Enter();
    }
}
