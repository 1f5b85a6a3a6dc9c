namespace OpcBridge.Plant.Points;

public enum SourceHealth
{
    /// <summary>Neither heard nor given up yet.</summary>
    Unknown,

    /// <summary>It gives values.</summary>
    Online,

    /// <summary>It answers, but gives no value: it is another model, or refuses every read.</summary>
    Misconfigured,

    Offline,

    /// <summary>It has been taken out of service, which is no fault.</summary>
    OutOfService,
}
