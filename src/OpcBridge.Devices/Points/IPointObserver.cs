using OpcBridge.Core.Values;

namespace OpcBridge.Devices.Points;

/// <summary>What serves a driver's point. It is told on the line's thread, and must not wait.</summary>
public interface IPointObserver
{
    void OnSample(in Sample sample);
}
