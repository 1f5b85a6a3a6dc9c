namespace OpcBridge.Ua.Server.Nodes;

/// <summary>Stays with an id while the nodes that have it come and go.</summary>
internal interface INodeFollower
{
    /// <summary>The id has another node now, or none. Called under <see cref="NodeFollowers.Gate"/>.</summary>
    void OnNodeChanged();

    /// <summary>Other attributes of the node than its value may have changed. Called under the same lock.</summary>
    void OnAttributesChanged();

    /// <summary>The id may have another node now. Called under the same lock.</summary>
    void Recheck();
}
