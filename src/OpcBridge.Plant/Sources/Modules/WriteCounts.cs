using OpcBridge.Core.Statuses;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>Counts the writes to the modules of one bus, from any thread. The counts wrap.</summary>
internal sealed class WriteCounts
{
    private uint successful;
    private uint failed;

    public uint Successful => successful;

    public uint Failed => failed;

    public void Add(Status[] results)
    {
        var good = results.Count(result => result.IsGood());
        Interlocked.Add(ref successful, (uint)good);
        Interlocked.Add(ref failed, (uint)(results.Length - good));
    }
}
