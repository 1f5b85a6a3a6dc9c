using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Simulation.Lines;

/// <summary>
/// A request that went over the line, with what the modules made of it before any fault spoilt the reply.
/// </summary>
public sealed record Traffic(TimeSpan Start, LineSettings Settings, byte[] Request, byte[]? Reply);

/// <summary>
/// An RS-485 line with modules on it. Bytes take their wire time, a frame ends after 3.5 characters of silence, and a
/// request that breaks that silence is not understood. Nothing happens by itself: each call catches up with the clock.
/// </summary>
public sealed class SimulatedLine(TimeProvider time) : ITimeline
{
    /// <summary>Bounds a frame that never ends, and the replies that nobody collects.</summary>
    private const int BufferLimit = 4096;

    private readonly Lock gate = new();
    private readonly List<SimulatedModule> modules = [];
    private readonly PriorityQueue<Action, (TimeSpan Time, long Order)> events = new();
    private readonly Queue<byte> arrived = new();
    private readonly Dictionary<SimulatedModule, TimeSpan> deliveredUntil = [];
    private long eventCount;
    private Frame? frame;
    private TimeSpan? busyUntil;

    /// <summary>Raised for each whole request.</summary>
    public event Action<Traffic>? Carried;

    public TimeProvider Time => time;

    public Adapter Adapter { get; } = new();

    public IReadOnlyList<SimulatedModule> Modules => modules;

    /// <summary>Chooses what goes wrong with a request, or null for nothing.</summary>
    public Func<byte[], Fault?>? Faults { get; set; }

    /// <summary>Whether a request that follows too soon is ignored, rather than just counted.</summary>
    public bool EnforcesSilence { get; set; } = true;

    public int SilenceViolations { get; private set; }

    /// <summary>The simulation's present, which while it catches up is the time of the event in hand.</summary>
    public TimeSpan Now { get; private set; }

    /// <summary>The time until something next happens on the line, if anything is under way.</summary>
    public TimeSpan? UntilNextEvent
    {
        get
        {
            lock (gate)
            {
                return events.TryPeek(out _, out var next) ? next.Time - time.Monotonic() : null;
            }
        }
    }

    public T Add<T>(T module)
        where T : SimulatedModule
    {
        module.Attach(this);
        Act(() => modules.Add(module));
        return module;
    }

    /// <summary>The master starts to send. A receiver looks at the first stop bit only.</summary>
    public void Transmit(ReadOnlySpan<byte> bytes, LineSettings settings) =>
        Transmit(bytes, settings, module => (module.BaudRate, module.Parity) == (settings.BaudRate, settings.Parity));

    /// <param name="heardBy">Whether a module with these settings understands the master.</param>
    public void Transmit(ReadOnlySpan<byte> bytes, LineSettings settings, Predicate<LineSettings> heardBy)
    {
        lock (gate)
        {
            CatchUp();
            if (frame is null)
            {
                var tooSoon = Now < busyUntil + settings.FrameGap;
                SilenceViolations += tooSoon ? 1 : 0;
                frame = new Frame(Now, settings, tooSoon && EnforcesSilence ? _ => false : heardBy) { End = Now };
            }

            var (sending, sent) = (frame, bytes.ToArray());
            sending.Bytes.AddRange(sent.Take(BufferLimit - sending.Bytes.Count));
            var end = sending.End = Durations.Max(sending.End, Now) + settings.WireTime(bytes.Length);
            if (Adapter.Echoes)
            {
                At(end, () => Arrive(sent));
            }

            At(end + settings.FrameGap, () => EndFrame(sending, end));
        }
    }

    /// <summary>Takes what has reached the master by now.</summary>
    public int Receive(Span<byte> buffer)
    {
        lock (gate)
        {
            CatchUp();
            var count = arrived.MoveTo(buffer);

            // The master cannot know when these bytes left the wire, so its silence counts from now.
            busyUntil = count > 0 ? Durations.Max(busyUntil ?? Now, Now) : busyUntil;
            return count;
        }
    }

    /// <summary>Puts bytes on the line that no request asked for.</summary>
    public void Babble(TimeSpan delay, byte[] bytes) => Act(() => After(delay, () => Arrive(bytes)));

    /// <summary>Does something to the line or its modules, in its place among the events.</summary>
    public void Act(Action action)
    {
        lock (gate)
        {
            CatchUp();
            action();
        }
    }

    public void After(TimeSpan delay, Action action) => At(Now + delay, action);

    // Two modules that answer at once pull the line down together.
    private static byte[] Collide(byte[] a, byte[] b) =>
        [.. Enumerable.Range(0, Math.Max(a.Length, b.Length) + 1)
            .Select(i => (byte)((i < a.Length ? a[i] : 0xFF) & (i > 0 && i <= b.Length ? b[i - 1] : 0xFF)))];

    private void At(TimeSpan when, Action action) => events.Enqueue(action, (when, eventCount++));

    private void CatchUp()
    {
        var now = time.Monotonic();
        while (events.TryPeek(out var action, out var next) && next.Time <= now)
        {
            events.Dequeue();
            Now = next.Time;
            action();
        }

        Now = now;
    }

    private void EndFrame(Frame ended, TimeSpan end)
    {
        if (ended.End != end)
        {
            return;
        }

        frame = null;
        byte[] request = [.. ended.Bytes];
        var fault = Faults?.Invoke(request);
        var (reply, replyEnd, sender) = ((byte[]?)null, end, (SimulatedModule?)null);
        foreach (var module in fault is { LosesRequest: true } ? [] : modules)
        {
            var settings = module.Placement.Line;
            if (module.IsPowered && ended.HeardBy(settings) && module.Answer(request) is { } answer)
            {
                (reply, sender) = (reply is null ? answer : Collide(reply, answer), module);
                replyEnd = Now + module.Turnaround + settings.WireTime(reply.Length);
            }
        }

        busyUntil = Durations.Max(busyUntil ?? replyEnd, replyEnd);
        Carried?.Invoke(new Traffic(ended.Start, ended.Settings, request, reply));
        if (reply is not null)
        {
            // A reply that is held up holds up the same module's later ones too.
            var when = Durations.Max(
                replyEnd + (fault?.Delay ?? TimeSpan.Zero), deliveredUntil.GetValueOrDefault(sender!));
            deliveredUntil[sender!] = Deliver(fault?.Rewrite(reply) ?? reply, when) + ended.Settings.FrameGap;
        }
    }

    /// <returns>When its last piece arrives.</returns>
    private TimeSpan Deliver(byte[] reply, TimeSpan when)
    {
        var last = when;
        if (Adapter.PieceSize == 0)
        {
            At(when, () => Arrive(reply));
            return when;
        }

        foreach (var (i, piece) in reply.Chunk(Adapter.PieceSize).Index())
        {
            At(last = when + (Adapter.PiecePause * i), () => Arrive(piece));
        }

        return last;
    }

    private void Arrive(byte[] bytes)
    {
        foreach (var value in bytes.AsSpan(0, Math.Min(bytes.Length, BufferLimit - arrived.Count)))
        {
            arrived.Enqueue(value);
        }
    }

    private sealed record Frame(TimeSpan Start, LineSettings Settings, Predicate<LineSettings> HeardBy)
    {
        public List<byte> Bytes { get; } = [];

        public TimeSpan End { get; set; }
    }
}
