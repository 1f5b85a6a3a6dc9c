namespace OpcBridge.Plant.Points;

/// <summary>Which changes of a point are recorded.</summary>
/// <param name="Deadband">How far a number must move from the last that was recorded.</param>
public sealed record Recording(bool KeepsValues, bool CountsEdges = false, double Deadband = 0)
{
    public static Recording None { get; } = new(KeepsValues: false);
}
