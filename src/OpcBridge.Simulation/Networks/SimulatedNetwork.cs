using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;

namespace OpcBridge.Simulation.Networks;

/// <summary>TCP connections to a simulated device in the same process, on any clock.</summary>
/// <param name="pass">Lets time pass on that clock.</param>
public sealed class SimulatedNetwork(INetworkDevice device, TimeProvider time, Action<TimeSpan> pass)
{
    /// <summary>The time that a connection takes to open, and a close to arrive.</summary>
    private static readonly TimeSpan RoundTrip = TimeSpan.FromMilliseconds(1);

    private TimeSpan refusesUntil;

    public ConnectionBehaviour Behaviour { get; set; } = new();

    /// <summary>Whether the far end is off: connections are reset, and new ones refused.</summary>
    public bool IsDown { get; set; }

    /// <summary>How many connections it has accepted.</summary>
    public int Connections { get; private set; }

    public PortSource Source => new("the simulated host", _ => Connect())
    {
        IsRemote = true,
        NeedsSilence = device is SimulatedSerialServer,
    };

    private TimeSpan Now => time.Monotonic();

    private Socket Connect()
    {
        pass(RoundTrip);
        if (IsDown || Now < refusesUntil)
        {
            throw new PortException("The simulated host refuses the connection.");
        }

        Connections++;
        return new Socket(this, device, pass);
    }

    private sealed class Socket(SimulatedNetwork network, INetworkDevice device, Action<TimeSpan> pass) : IPort
    {
        private readonly ConnectionBehaviour behaviour = network.Behaviour;
        private readonly TimeSpan openedAt = network.Now;
        private TimeSpan lastUsed = network.Now;
        private TimeSpan? closing;
        private bool isForgotten;
        private int requests;

        private TimeSpan ClosesAt => Durations.Min(
            closing ?? TimeSpan.MaxValue,
            Durations.Min(
                lastUsed + behaviour.ClosesWhenIdle ?? TimeSpan.MaxValue,
                openedAt + behaviour.ClosesAtAge ?? TimeSpan.MaxValue));

        public void Configure(LineSettings settings)
        {
            // Nothing can be set from this side.
        }

        public void Write(ReadOnlySpan<byte> bytes)
        {
            var now = network.Now;
            isForgotten |= now - lastUsed > behaviour.ForgetsWhenIdle || requests >= behaviour.ForgetsAfterRequests;
            if (now < openedAt + behaviour.IsReadyAfter)
            {
                closing = behaviour.ClosesIfNotReady ? now + RoundTrip : closing;
            }
            else if (!isForgotten && now < ClosesAt && !network.IsDown && !(++requests > behaviour.ClosesAfterRequests))
            {
                lastUsed = now;
                device.Take(bytes);
            }
        }

        public int Read(Span<byte> buffer, TimeSpan timeout)
        {
            for (var deadline = network.Now + timeout; ;)
            {
                if (network.IsDown || (network.Now >= ClosesAt && !isForgotten))
                {
                    throw new PortException("The simulated host has closed the connection.");
                }

                if (device.Receive(buffer) is var count and > 0 && !isForgotten)
                {
                    closing = requests >= behaviour.ClosesAfterRequests ? network.Now + RoundTrip : closing;
                    return count;
                }

                var left = Durations.Min(deadline, isForgotten ? deadline : ClosesAt) - network.Now;
                if (left <= TimeSpan.Zero)
                {
                    return 0;
                }

                pass(Durations.Max(Durations.Min(device.UntilNextEvent ?? left, left), TimeSpan.Zero));
            }
        }

        public void DiscardUnsent()
        {
            if (isForgotten)
            {
                throw new PortException("The simulated host has not acknowledged the request.");
            }
        }

        public void Dispose() => network.refusesUntil = Durations.Min(network.Now, ClosesAt) + behaviour.RefusesFor;
    }
}
