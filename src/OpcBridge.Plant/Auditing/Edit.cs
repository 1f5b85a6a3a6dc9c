namespace OpcBridge.Plant.Auditing;

/// <summary>One thing that a reload has done.</summary>
/// <param name="Verb">"added", "changed" or "removed".</param>
/// <param name="What">"module", "watchdog" or "alias".</param>
public sealed record Edit(string Verb, string What, string Path)
{
    /// <summary>What differs between two sets of things, which are known by their paths.</summary>
    internal static List<Edit> Between<T>(
        string what, IReadOnlyDictionary<string, T> before, IReadOnlyDictionary<string, T> after, Func<T, T, bool> same)
    {
        List<Edit> edits = [];
        foreach (var (path, now) in after)
        {
            if (!before.TryGetValue(path, out var old))
            {
                edits.Add(new Edit("added", what, path));
            }
            else if (!same(old, now))
            {
                edits.Add(new Edit("changed", what, path));
            }
        }

        edits.AddRange(before.Keys.Except(after.Keys).Select(path => new Edit("removed", what, path)));
        return edits;
    }

    public override string ToString() => $"{Verb} {Path}";
}
