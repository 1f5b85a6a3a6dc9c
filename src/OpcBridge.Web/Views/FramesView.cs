using OpcBridge.Plant;
using OpcBridge.Plant.Monitoring;

namespace OpcBridge.Web.Views;

/// <summary>The exchanges of one line that the page has not seen yet.</summary>
internal sealed record FramesView(Guid? Log, DateTime Now, IReadOnlyList<FrameSnapshot> Frames)
{
    public static FramesView Of(LivePlant plant, string bus, int line, long after)
    {
        var traffic = plant.SnapshotTraffic(bus, line, Math.Max(after, 0));
        return new(traffic?.Log, plant.Time.GetUtcNow().UtcDateTime, traffic?.Frames ?? []);
    }
}
