using OpcBridge.Core.Access;

namespace OpcBridge.Ua.Server.Nodes;

internal readonly record struct NodeIdentity(
    NodeId Id, QualifiedName BrowseName, string? DisplayName = null, string? Description = null);

internal readonly record struct Reference(TypeNode Type, Node Target, bool IsForward);

/// <summary>A node of the address space (Part 3, 5.2).</summary>
public abstract class Node
{
    private NodeIdentity identity;
    private Reference[] references = [];
    private int referenceCount;

    private protected Node(NodeIdentity identity) => this.identity = identity;

    public NodeId Id => identity.Id;

    /// <summary>Guards its references and, for a variable, its value.</summary>
    private protected Lock Gate { get; } = new();

    internal QualifiedName BrowseName => identity.BrowseName;

    internal LocalizedText DisplayName => new(identity.DisplayName ?? BrowseName.Name);

    internal string? Description => identity.Description;

    internal abstract NodeClass NodeClass { get; }

    internal Node? TypeDefinition { get; private set; }

    internal ReadOnlySpan<Reference> References => ReferenceSnapshot.Span;

    /// <summary>
    /// The references as they are now. Later changes leave the snapshot, and so any position in it, as it is.
    /// </summary>
    internal ReadOnlyMemory<Reference> ReferenceSnapshot
    {
        get
        {
            lock (Gate)
            {
                return references.AsMemory(0, referenceCount);
            }
        }
    }

    /// <summary>The node that one of the application's hangs from. It has exactly one.</summary>
    internal Node Parent => References.ToArray().First(reference => !reference.IsForward).Target;

    public override string ToString() => Id.ToString();

    /// <summary>
    /// Any attribute but Value, as a user with this role sees it. Null if the node has no such attribute.
    /// </summary>
    internal virtual Variant ReadAttribute(AttributeId attribute, Role role) => attribute switch
    {
        AttributeId.NodeId => Id,
        AttributeId.NodeClass => (int)NodeClass,
        AttributeId.BrowseName => BrowseName,
        AttributeId.DisplayName => DisplayName,
        AttributeId.Description => new LocalizedText(identity.Description),
        AttributeId.WriteMask or AttributeId.UserWriteMask => 0u,
        _ => default(Variant),
    };

    /// <remarks>Each text is one reference, so a reader finds the old one or the new.</remarks>
    internal void Relabel(string? displayName, string? description) =>
        identity = identity with { DisplayName = displayName, Description = description };

    internal void AddReference(TypeNode type, Node target)
    {
        Append(new Reference(type, target, IsForward: true));

        // A type does not list its instances: the inverse is optional (Part 3, 7.13), and would cost memory for every
        // node.
        if (type.Id == NodeIds.HasTypeDefinition)
        {
            TypeDefinition = target;
        }
        else
        {
            target.Append(new Reference(type, this, IsForward: false));
        }
    }

    /// <summary>
    /// Drops the references to some nodes and adds others, so that a Browse sees both changes or neither. A node that
    /// replaces one of its id takes that one's place in the order.
    /// </summary>
    internal void ExchangeReferences(Func<Node, bool> isDropped, IEnumerable<Reference> added)
    {
        var unplaced = new OrderedDictionary<NodeId, Reference>(
            added.Select(reference => KeyValuePair.Create(reference.Target.Id, reference)));
        lock (Gate)
        {
            List<Reference> next = [];
            foreach (var reference in references.AsSpan(0, referenceCount))
            {
                if (!isDropped(reference.Target))
                {
                    next.Add(reference);
                }
                else if (unplaced.Remove(reference.Target.Id, out var successor))
                {
                    next.Add(successor);
                }
            }

            references = [.. next, .. unplaced.Values];
            referenceCount = references.Length;
        }
    }

    /// <summary>Adds one direction only.</summary>
    internal void Append(Reference reference)
    {
        lock (Gate)
        {
            if (referenceCount == references.Length)
            {
                Array.Resize(ref references, Math.Max(2 * referenceCount, 2));
            }

            references[referenceCount++] = reference;
        }
    }
}
