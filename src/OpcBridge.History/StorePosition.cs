using OpcBridge.Core.Values;

namespace OpcBridge.History;

/// <summary>
/// A place in a point's history, whose order is that of time and then of sequence. No change need be there.
/// </summary>
public readonly record struct StorePosition(DateTime Time, long Sequence);

public readonly record struct StoredChange(long Sequence, Sample Value);
