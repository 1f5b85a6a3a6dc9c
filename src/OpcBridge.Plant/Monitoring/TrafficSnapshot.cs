namespace OpcBridge.Plant.Monitoring;

/// <summary>Exchanges of one line, oldest first.</summary>
/// <param name="Log">Tells this line's numbers from those of any other, which start again.</param>
public sealed record TrafficSnapshot(Guid Log, IReadOnlyList<FrameSnapshot> Frames);

/// <summary>An exchange as people read it.</summary>
/// <param name="Ms">How long it took.</param>
public sealed record FrameSnapshot(
    long Number,
    string Module,
    DateTime At,
    double Ms,
    string Status,
    string Request,
    string Meaning,
    string Received,
    string Outcome);
