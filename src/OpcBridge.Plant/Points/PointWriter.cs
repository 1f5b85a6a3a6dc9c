using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.Plant.Points;

/// <summary>A write that has passed the gate, to the binding that it was judged by.</summary>
internal readonly record struct BoundWrite(PlantPoint Point, PointBinding Binding, TypedValue Value);

/// <summary>Carries out writes in their order. It returns its task without waiting.</summary>
/// <param name="deadline">Withdraws what has not been sent yet.</param>
internal delegate Task<Status[]> PointWriter(IReadOnlyList<BoundWrite> writes, CancellationToken deadline);
