using OpcBridge.Bus.Health;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Listening;

/// <summary>Keeps a port open to receive, and hands on what arrives. It holds nothing that could send.</summary>
internal sealed class Listener(
    Func<LineSettings, IReceiver> open, ITrafficSink sink, BusStatus status, Lock gate, TimeProvider time)
    : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan ReopenInterval = TimeSpan.FromSeconds(1);

    /// <summary>A connection that is never written to does not notice that its far end has gone.</summary>
    private static readonly TimeSpan SilenceBeforeReopening = TimeSpan.FromMinutes(1);

    private readonly byte[] buffer = new byte[4096];
    private IReceiver? receiver;
    private LineSettings openedWith;
    private TimeSpan heardAt;

    /// <summary>Raised with the reason, when it is another than the last.</summary>
    public event Action<string>? Failed;

    /// <summary>Receives once, and returns the time for the next step.</summary>
    public TimeSpan Step(LineSettings settings, bool isRemote)
    {
        status.LastAlive = time.Monotonic();
        try
        {
            if (settings != openedWith || (isRemote && time.Monotonic() - heardAt > SilenceBeforeReopening))
            {
                Dispose();
            }

            if (receiver is null)
            {
                (receiver, openedWith, heardAt) = (open(settings), settings, time.Monotonic());
                status.SetConnected();
            }

            var count = receiver.Read(buffer, LongestWait);
            heardAt = count > 0 ? time.Monotonic() : heardAt;
            status.Counters.RxBytes += (uint)count;
            lock (gate)
            {
                sink.Take(buffer.AsSpan(0, count), time.Monotonic());
            }

            return time.Monotonic();
        }
        catch (PortException e)
        {
            Dispose();
            if (status.Connected || status.LastError != e.Message)
            {
                Failed?.Invoke(e.Message);
            }

            status.SetDisconnected(e.Message);
            return time.Monotonic() + ReopenInterval;
        }
    }

    public void Dispose()
    {
        receiver?.Dispose();
        receiver = null;
        lock (gate)
        {
            sink.Restart();
        }
    }
}
