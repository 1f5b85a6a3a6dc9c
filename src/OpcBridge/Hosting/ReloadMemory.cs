using System.Runtime;

namespace OpcBridge.Hosting;

/// <summary>Keeps the collector from stopping the lines while a large file is reloaded.</summary>
/// <remarks>
/// A full collection of a large plant stops every thread for a second, which a safe value would wait for. One in the
/// background is little better while a reload allocates, since each small collection then waits for it. So a reload has
/// none. Its garbage is collected in the background afterwards, before it can cause a full one.
/// </remarks>
internal sealed class ReloadMemory : IDisposable
{
    public ReloadMemory() => GCSettings.LatencyMode = GCLatencyMode.LowLatency;

    public void Dispose()
    {
        GCSettings.LatencyMode = GCLatencyMode.SustainedLowLatency;
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false, compacting: false);
        GCSettings.LatencyMode = GCLatencyMode.Batch;
    }
}
