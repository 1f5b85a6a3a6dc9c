using System.Net;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;
using OpcBridge.Simulation.Lines;
using OpcBridge.Simulation.Modules;
using OpcBridge.Simulation.Networks;

namespace OpcBridge.Simulation.Hosting;

/// <summary>
/// A simulated line behind a Modbus TCP gateway, which keeps the line's silence and says nothing for a silent module.
/// </summary>
public sealed class ModbusGatewayHost : SerialServerHost
{
    private const int BacklogLimit = 4096;

    private readonly List<byte> requests = [];
    private readonly List<byte> reply = [];
    private byte[] transaction = [0, 0];
    private TimeSpan quietAt;

    public ModbusGatewayHost(SimulatedLine line, LineSettings settings, IPEndPoint address)
        : base(line, settings, address, "modbus-tcp") => Start();

    /// <summary>The length of the first request that waits, or 0 if it is not all there.</summary>
    private int NextLength =>
        requests is [_, _, _, _, var high, var low, ..] && MbapFrame.PrefixLength + (high << 8) + low is var length
            && length <= requests.Count
            ? length
            : 0;

    protected override void Listen(TimeSpan timeout)
    {
        base.Listen(NextLength > 0 ? Durations.Min(timeout, Settings.FrameGap) : timeout);
        if (NextLength is > 0 and var length && Line.UntilNextEvent is null && Line.Time.Monotonic() >= quietAt)
        {
            transaction = [requests[0], requests[1]];
            reply.Clear();
            Line.Transmit(MbapFrame.ToRtu([.. requests[..length]]), Settings);
            requests.RemoveRange(0, length);
        }
    }

    protected override void SendToMaster(ReadOnlySpan<byte> bytes)
    {
        quietAt = Line.Time.Monotonic() + Settings.FrameGap;
        reply.AddRange(bytes);
        if (RtuFrame.IsSound([.. reply]))
        {
            base.SendToMaster(MbapFrame.Reply(transaction, [.. reply[..^2]], Line));
        }
    }

    private protected override void OnReceived(ReadOnlySpan<byte> bytes)
    {
        requests.AddRange(bytes);
        if (requests.Count > BacklogLimit)
        {
            HangUp();
        }
    }

    private protected override void HangUp()
    {
        requests.Clear();
        base.HangUp();
    }
}
