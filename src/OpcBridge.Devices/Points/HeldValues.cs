namespace OpcBridge.Devices.Points;

/// <summary>Values for single outputs of one module, among which a contradiction is found without a search.</summary>
public sealed class HeldValues
{
    private readonly Dictionary<int, List<Target>> byBlock = [];

    /// <param name="write">That of a single output, within its range.</param>
    public void Add(PointWrite write) => Add(TargetOf(write));

    /// <summary>The output of a value that cannot hold together with this one, if there is any.</summary>
    /// <inheritdoc cref="Add(PointWrite)"/>
    public Point? FindContradiction(PointWrite write) => FindContradiction(TargetOf(write));

    internal void Add(Target target)
    {
        foreach (var block in target.Point.Group.Blocks)
        {
            if (!byBlock.TryGetValue(block, out var targets))
            {
                targets = [];
                byBlock[block] = targets;
            }

            targets.Add(target);
        }
    }

    internal Point? FindContradiction(Target target)
    {
        foreach (var block in target.Point.Group.Blocks)
        {
            if (byBlock.GetValueOrDefault(block)?.Find(target.Contradicts) is { } other)
            {
                return other.Point;
            }
        }

        return null;
    }

    private static Target TargetOf(PointWrite write) => write.Point.Group.TargetsOf(write.Point, write.Value)![0];
}
