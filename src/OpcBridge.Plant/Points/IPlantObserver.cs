namespace OpcBridge.Plant.Points;

/// <summary>A face, or the history: what follows the plant's tree through reloads.</summary>
public interface IPlantObserver
{
    /// <summary>
    /// Called when it is attached, with every branch as new, and then at each reload. The lines run meanwhile, but no
    /// device of a new branch has been asked yet.
    /// </summary>
    void Apply(TreeChange change);
}
