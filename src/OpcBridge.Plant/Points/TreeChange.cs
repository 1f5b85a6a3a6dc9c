namespace OpcBridge.Plant.Points;

/// <summary>What one reload does to the tree. A branch that is in neither list stays as it is.</summary>
/// <param name="OldBranches">Those that are removed or replaced.</param>
/// <param name="NewBranches">Parents first. A point that keeps its path and type is the same object.</param>
/// <param name="RemovedPoints">The points of the old branches that are in no new one.</param>
/// <param name="Redescribed">Items of branches that stay, with another label, summary, recording or access.</param>
public sealed record TreeChange(
    IReadOnlyList<Branch> OldBranches,
    IReadOnlyList<Branch> NewBranches,
    IReadOnlyList<PlantPoint> RemovedPoints,
    IReadOnlyList<PlantItem> Redescribed)
{
    public IEnumerable<PlantPoint> PointsOfNewBranches => NewBranches.SelectMany(branch => branch.Points);
}
