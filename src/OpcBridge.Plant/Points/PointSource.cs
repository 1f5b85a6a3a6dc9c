namespace OpcBridge.Plant.Points;

/// <summary>Offers the points of one branch of the tree. The plant knows nothing else about it.</summary>
/// <remarks>It takes writes and requests for fresh values through its <see cref="PointBinding"/>s.</remarks>
/// <param name="path">That of its branch's root.</param>
public abstract class PointSource(string path)
{
    /// <summary>Raised on the source's thread when the health or the last error may have changed.</summary>
    public event Action? HealthChanged;

    public string Path => path;

    public virtual SourceHealth Health => SourceHealth.Online;

    /// <summary>What last went wrong, and what to check; empty if nothing ever has.</summary>
    public virtual string LastError => "";

    /// <summary>Adds its items, a parent before its children. It is called when it enters the tree.</summary>
    internal abstract void Offer(BranchBuilder branch);

    private protected void OnHealthChanged() => HealthChanged?.Invoke();
}
