using OpcBridge.Core.Timing;
using OpcBridge.Simulation.Lines;

namespace OpcBridge.Simulation.Hosting;

/// <summary>
/// Offers a simulated line to a master outside this process, in real time and on a thread of its own.
/// </summary>
public abstract class LineHost(SimulatedLine line) : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(50);

    private Thread? thread;
    private volatile bool stopping;

    /// <summary>What a master opens: the value for <c>port:</c> in a configuration.</summary>
    public abstract string Port { get; }

    protected SimulatedLine Line => line;

    public void Dispose()
    {
        stopping = true;
        thread?.Join();
        Release();
        GC.SuppressFinalize(this);
    }

    protected void Start()
    {
        thread = new Thread(Run) { Name = "Simulated line", IsBackground = true };
        thread.Start();
    }

    /// <summary>Waits at most so long for the master, and puts what it sends on the line.</summary>
    protected abstract void Listen(TimeSpan timeout);

    protected abstract void SendToMaster(ReadOnlySpan<byte> bytes);

    protected abstract void Release();

    private void Run()
    {
        if (OperatingSystem.IsLinux())
        {
            Bus.Ports.Linux.Terminal.UsePreciseTimers();
        }

        var buffer = new byte[1024];
        while (!stopping)
        {
            Listen(Durations.Max(Durations.Min(line.UntilNextEvent ?? LongestWait, LongestWait), TimeSpan.Zero));
            if (line.Receive(buffer) is var count and > 0)
            {
                SendToMaster(buffer.AsSpan(0, count));
            }
        }
    }
}
