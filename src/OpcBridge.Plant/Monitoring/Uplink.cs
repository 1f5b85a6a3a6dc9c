namespace OpcBridge.Plant.Monitoring;

/// <summary>
/// How the link to a broker and its buffer are doing. Its face writes this, and any thread may read it.
/// </summary>
public sealed class Uplink(string broker)
{
    private volatile string linkProblem = "";
    private volatile string diskProblem = "";

    public event Action? Changed;

    public string Broker => broker;

    public bool IsConnected { get; private set; }

    /// <summary>Why it is not connected, or why the buffer cannot be written; empty while all is well.</summary>
    public string Problem => IsConnected || linkProblem == "" ? diskProblem : $"{linkProblem} {diskProblem}".TrimEnd();

    /// <summary>The changes that the broker has not acknowledged yet.</summary>
    public long Waiting { get; set; }

    public long BufferedBytes { get; set; }

    public long Published { get; set; }

    public long Dropped { get; set; }

    /// <param name="problem">Null once it is connected.</param>
    public void SetLink(string? problem)
    {
        (IsConnected, linkProblem) = (problem is null, problem ?? "");
        Changed?.Invoke();
    }

    public void SetDiskProblem(string problem) => diskProblem = problem;
}
