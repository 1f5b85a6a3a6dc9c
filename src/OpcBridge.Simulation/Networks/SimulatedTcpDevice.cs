using OpcBridge.Core.Timing;
using OpcBridge.Simulation.Lines;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Simulation.Networks;

/// <summary>
/// A line's modules as one device on Ethernet, which gives each reply its own request's transaction id.
/// </summary>
/// <remarks>The line's faults apply, but no wire time. A reply that fails its CRC is lost.</remarks>
public sealed class SimulatedTcpDevice(SimulatedLine line) : INetworkDevice
{
    private readonly Queue<(TimeSpan At, byte[] Frame)> replies = new();
    private readonly Queue<byte> output = new();

    /// <summary>What it puts in each reply's length field, if not the length.</summary>
    public byte? FixedLength { get; set; }

    public TimeSpan? UntilNextEvent => replies.TryPeek(out var next) ? next.At - line.Time.Monotonic() : null;

    public void Take(ReadOnlySpan<byte> request)
    {
        var (header, frame) = (request[..MbapFrame.PrefixLength].ToArray(), MbapFrame.ToRtu(request));
        line.Act(() =>
        {
            var fault = line.Faults?.Invoke(frame);
            foreach (var module in fault is { LosesRequest: true }
                ? []
                : line.Modules.Where(module => module.IsPowered))
            {
                if (module.Answer(frame) is { } answer && (fault?.Rewrite(answer) ?? answer) is var sent
                    && RtuFrame.IsSound(sent))
                {
                    var reply = MbapFrame.Reply(header, sent.AsSpan(..^2), line);
                    reply[MbapFrame.PrefixLength - 1] = FixedLength ?? reply[MbapFrame.PrefixLength - 1];
                    replies.Enqueue((line.Now + module.Turnaround + (fault?.Delay ?? default), reply));
                }
            }
        });
    }

    public int Receive(Span<byte> buffer)
    {
        while (UntilNextEvent <= TimeSpan.Zero)
        {
            Array.ForEach(replies.Dequeue().Frame, output.Enqueue);
        }

        return output.MoveTo(buffer);
    }
}
