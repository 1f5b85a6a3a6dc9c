using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;

namespace OpcBridge.Simulation.Lines;

/// <summary>A port onto a simulated line in the same process.</summary>
public sealed class SimulatedPort : IPort
{
    private const string Name = "the simulated port";

    private readonly SimulatedLine line;
    private readonly Action<TimeSpan> pass;
    private readonly Rs485Mode rs485;
    private LineSettings settings;

    private SimulatedPort(SimulatedLine line, Action<TimeSpan> pass, Rs485Mode rs485, LineSettings settings)
    {
        (this.line, this.pass, this.rs485, this.settings) = (line, pass, rs485, settings);
        ThrowIfUnplugged();
    }

    /// <summary>A port on the real clock, which sleeps through wire time.</summary>
    public static PortSource InRealTime(SimulatedLine line) =>
        Source(line, wait => Thread.Sleep((int)Math.Ceiling(wait.TotalMilliseconds)));

    /// <param name="pass">Lets time pass on the line's clock: it sleeps, or it sets a simulated clock forward.</param>
    public static PortSource Source(SimulatedLine line, Action<TimeSpan> pass, Rs485Mode rs485 = Rs485Mode.Off) =>
        new(Name, settings => new SimulatedPort(line, pass, rs485, settings)) { MayHoldOldReplies = false };

    public void Configure(LineSettings settings)
    {
        ThrowIfUnplugged();
        this.settings = settings;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        ThrowIfUnplugged();
        if (!line.Adapter.NeedsRts || rs485 != Rs485Mode.Off)
        {
            line.Transmit(bytes, settings);
        }
    }

    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        var deadline = line.Time.Monotonic() + timeout;
        while (true)
        {
            ThrowIfUnplugged();
            var left = deadline - line.Time.Monotonic();
            var count = line.Receive(buffer);
            if (count > 0 || left <= TimeSpan.Zero)
            {
                return count;
            }

            pass(Durations.Max(Durations.Min(line.UntilNextEvent ?? left, left), TimeSpan.Zero));
        }
    }

    public void DiscardUnsent() => ThrowIfUnplugged();

    public void Dispose()
    {
        // The line goes on without its master.
    }

    private void ThrowIfUnplugged()
    {
        if (line.Adapter.IsUnplugged)
        {
            throw new PortException($"The adapter of {Name} is unplugged.");
        }
    }
}
