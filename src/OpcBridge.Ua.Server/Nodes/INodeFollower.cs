namespace OpcBridge.Ua.Server.Nodes;

/// <summary>Stays with an id while the nodes that have it come and go.</summary>
internal interface INodeFollower
{
    /// <summary>The id has another node now, or none. Called under <see cref="NodeFollowers.Gate"/>.</summary>
    void OnNodeChanged();

    /// <summary>The id may have another node now, or its node other attributes. Called under the same lock.</summary>
    void Recheck();
}
