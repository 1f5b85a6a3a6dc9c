using OpcBridge.Core.Values;

namespace OpcBridge.Plant.Points;

public interface ISampleSubscriber
{
    /// <summary>
    /// Takes a change under the point's lock, mostly on a line's thread. It must wait for no client, disk or log.
    /// </summary>
    void OnSample(PlantPoint point, in Sample sample);
}
