using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;
using OpcBridge.Simulation.Lines;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Simulation.Networks;

/// <summary>
/// A Modbus TCP gateway of the simple kind: it takes the first sound frame from the right address for the reply, and so
/// hands a late one to the next request.
/// </summary>
public sealed class SimulatedGateway(SimulatedLine line, LineSettings settings) : INetworkDevice
{
    private const int QueueLimit = 2;

    private readonly Queue<byte[]> waiting = new();
    private readonly Queue<byte> output = new();
    private readonly byte[] heard = new byte[1024];
    private byte[]? current;
    private TimeSpan deadline;
    private TimeSpan quietAt;

    public TimeSpan Timeout { get; set; } = TimeSpan.FromMilliseconds(150);

    /// <summary>Whether it answers 0B for a module that has not, rather than nothing.</summary>
    public bool ReportsTimeouts { get; set; } = true;

    /// <summary>The exception by which it reports them.</summary>
    public byte TimeoutCode { get; set; } = 0x0B;

    /// <summary>Whether it gives the echo of function 08 itself, without asking the module.</summary>
    public bool AnswersDiagnostics { get; set; }

    public TimeSpan? UntilNextEvent
    {
        get
        {
            var (own, next) = (
                (current is not null ? deadline : waiting.Count > 0 ? quietAt : (TimeSpan?)null) - Now,
                line.UntilNextEvent);
            return own < next || next is null ? own : next;
        }
    }

    private TimeSpan Now => line.Time.Monotonic();

    public void Take(ReadOnlySpan<byte> request)
    {
        if (AnswersDiagnostics && request[7] == 0x08)
        {
            Array.ForEach(request.ToArray(), output.Enqueue);
        }
        else if (waiting.Count < QueueLimit)
        {
            waiting.Enqueue(request.ToArray());
        }

        CatchUp();
    }

    public int Receive(Span<byte> buffer)
    {
        CatchUp();
        return output.MoveTo(buffer);
    }

    private void CatchUp()
    {
        var frame = heard.AsSpan(0, line.Receive(heard));
        quietAt = frame.IsEmpty ? quietAt : Now + settings.FrameGap;
        if (current is not null && RtuFrame.IsSound(frame) && frame[0] == MbapFrame.UnitOf(current))
        {
            Answer(MbapFrame.Reply(current, frame[..^2], line));
        }
        else if (current is not null && Now >= deadline)
        {
            Answer(ReportsTimeouts
                ? MbapFrame.Reply(current, [MbapFrame.UnitOf(current), (byte)(current[7] | 0x80), TimeoutCode], line)
                : []);
        }

        if (current is null && Now >= quietAt && waiting.TryDequeue(out current))
        {
            line.Transmit(MbapFrame.ToRtu(current), settings);
            deadline = Now + Timeout;
        }
    }

    private void Answer(byte[] reply)
    {
        Array.ForEach(reply, output.Enqueue);
        current = null;
    }
}
