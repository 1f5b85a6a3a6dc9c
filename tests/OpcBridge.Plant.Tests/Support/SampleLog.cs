using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Tests.Support;

/// <summary>Notes each change of some points from now on, as "path value status".</summary>
internal sealed class SampleLog : List<string>, ISampleSubscriber
{
    public SampleLog(params IEnumerable<PlantPoint> points)
    {
        foreach (var point in points)
        {
            point.Subscribe(this);
        }

        Clear();
    }

    public void OnSample(PlantPoint point, in Sample sample) => Add($"{point} {sample.Value} {sample.Status.Name()}");
}
