using OpcBridge.Ua.Server.Memory;

namespace OpcBridge.Ua.Server.Nodes;

/// <summary>Who follows which id, whether or not it has a node. An id that nobody follows costs nothing.</summary>
internal sealed class NodeFollowers
{
    private readonly Dictionary<NodeId, HashSet<INodeFollower>> byId = [];
    private readonly Dictionary<VariableNode, int> watchCounts = [];

    /// <summary>
    /// Held for every call here, and while nodes are exchanged. Reading and publishing never take it.
    /// </summary>
    public Lock Gate { get; } = new();

    public bool IsEmpty => byId.Count + watchCounts.Count == 0;

    public void Add(NodeId id, INodeFollower follower) => (byId.GetValueOrDefault(id) ?? (byId[id] = [])).Add(follower);

    public void Remove(NodeId id, INodeFollower follower)
    {
        if (byId.TryGetValue(id, out var followers) && followers.Remove(follower) && followers.Count == 0)
        {
            byId.Remove(id);
        }

        followers?.TrimIfSparse();
    }

    public void Notify(NodeId id)
    {
        foreach (var follower in byId.GetValueOrDefault(id) ?? [])
        {
            follower.OnNodeChanged();
        }
    }

    /// <summary>Has everybody look whether an id that is not listed stands for another node now.</summary>
    public void Recheck() =>
        byId.Values.SelectMany(followers => followers).ToList().ForEach(follower => follower.Recheck());

    /// <summary>
    /// Counts one more or one less that samples the variable. True for the first to come and the last to go.
    /// </summary>
    public bool CountWatcher(VariableNode variable, bool isWatching)
    {
        var count = watchCounts[variable] = watchCounts.GetValueOrDefault(variable) + (isWatching ? 1 : -1);
        return isWatching ? count == 1 : count == 0 && watchCounts.Remove(variable);
    }
}
