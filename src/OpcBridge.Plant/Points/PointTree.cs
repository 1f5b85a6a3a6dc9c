namespace OpcBridge.Plant.Points;

/// <summary>All the plant's items, in a branch for each source. Any thread may read it.</summary>
public sealed class PointTree(TimeProvider time)
{
    private readonly List<IPlantObserver> observers = [];
    private volatile IReadOnlyList<Branch> branches = [];

    public IReadOnlyList<Branch> Branches => branches;

    public IEnumerable<PlantItem> Items => branches.SelectMany(branch => branch.Items);

    public IEnumerable<PlantPoint> Points => branches.SelectMany(branch => branch.Points);

    /// <summary>Call it before the plant starts. Observers are told in the order that they came.</summary>
    public void Attach(IPlantObserver observer)
    {
        observers.Add(observer);
        observer.Apply(new TreeChange([], branches, [], []));
    }

    /// <summary>Makes it the tree of these sources. The branch of one that it has already is left alone.</summary>
    /// <param name="sources">Parents first.</param>
    internal void Update(IEnumerable<PointSource> sources, IReadOnlyList<PlantItem> redescribed)
    {
        var before = branches;
        var byPath = before.ToDictionary(branch => branch.Source.Path);
        branches = [.. sources.Select(source => BranchOf(source, byPath.GetValueOrDefault(source.Path)))];

        List<Branch> gone = [.. before.Except(branches)];
        List<Branch> come = [.. branches.Except(before)];
        var removed = gone.SelectMany(branch => branch.Points).ToHashSet();
        removed.ExceptWith(come.SelectMany(branch => branch.Points));
        var change = new TreeChange(gone, come, [.. removed], redescribed);
        foreach (var observer in observers)
        {
            observer.Apply(change);
        }

        foreach (var point in removed)
        {
            point.Retire(time.GetUtcNow().UtcDateTime);
        }
    }

    private static Branch BranchOf(PointSource source, Branch? previous) =>
        previous?.Source == source ? previous : new BranchBuilder(source, previous).Build();
}
