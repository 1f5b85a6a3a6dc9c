using OpcBridge.Core.Values;

namespace OpcBridge.Mqtt.Buffering;

/// <summary>One sample of a point, on its way to the broker.</summary>
/// <param name="Serial">Rises by one with each change, and after a restart goes on from what the disk knows.</param>
/// <param name="Sample">Null if the point has been removed.</param>
internal readonly record struct Change(long Serial, string Path, Sample? Sample);
