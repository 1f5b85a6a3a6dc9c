using OpcBridge.Ua.Server.Nodes;
using OpcBridge.Ua.Server.Resources;

namespace OpcBridge.Ua.Server.Modelling;

/// <summary>
/// Declares the application's nodes, before or after the server starts. An id used twice is an
/// <see cref="ArgumentException"/>.
/// </summary>
public sealed class NodeBuilder
{
    public const ushort NamespaceIndex = AddressSpace.OwnNamespace;

    private readonly Lock gate = new();
    private readonly AddressSpace space;
    private readonly SharedResources shared;
    private Replacement? replacement;

    internal NodeBuilder(SharedResources shared) => (this.shared, space) = (shared, shared.Space);

    /// <summary>The standard Objects folder, where clients start to browse.</summary>
    public ObjectNode Objects => (ObjectNode)space[NodeIds.ObjectsFolder];

    internal AddressSpace Space => space;

    /// <summary>
    /// Exchanges the old roots, and all under them, for what is declared, while clients are connected. An id that is
    /// declared again is never unknown, and monitored items follow their ids. The old nodes reach nobody afterwards. If
    /// nodes came, went or changed their data type, clients get a GeneralModelChangeEvent.
    /// </summary>
    /// <param name="declare">
    /// Adds nodes on the calling thread. Clients see them when it returns; if it throws, nothing changes.
    /// </param>
    public void Replace(IReadOnlyList<Node> oldRoots, Action declare)
    {
        lock (gate)
        {
            if (replacement is not null)
            {
                throw new InvalidOperationException("One replacement cannot be declared within another.");
            }

            var next = replacement = new Replacement(space, oldRoots);
            try
            {
                declare();
            }
            finally
            {
                replacement = null;
            }

            next.Commit();
            if (next.Changes() is { Count: > 0 } changes)
            {
                shared.Events.Raise(shared.EventFactory.ModelChange(changes));
            }
        }
    }

    public ObjectNode AddFolder(ObjectNode parent, NodeName name) =>
        Attach(parent, NodeIds.Organizes, new ObjectNode(Identity(name)), NodeIds.FolderType);

    /// <summary>Gives a node another display name and description.</summary>
    /// <remarks>Items on its value notice nothing. Others are told by the next <see cref="Replace"/>.</remarks>
    public static void Redescribe(Node node, NodeName name) => node.Relabel(name.DisplayName, name.Description);

    /// <summary>Does the same for a variable, which also takes the history and the access of this definition.</summary>
    public static void Redescribe(VariableNode variable, VariableDefinition definition)
    {
        variable.History = definition.History;
        variable.WriteRole = definition.WriteRole;
        variable.IsReadOnly = definition.IsReadOnly;
        Redescribe(variable, definition.Name);
    }

    /// <summary>The listed node with this id.</summary>
    public Node? Find(string id) => space.Find(new NodeId(id, NamespaceIndex));

    /// <summary>
    /// Sets what is asked, from any thread, for an id that no listed node has. Monitored items ask again after each
    /// <see cref="Replace"/>.
    /// </summary>
    public void ResolveUnknownBy(Func<string, Node?> resolver) => space.Resolver = resolver;

    /// <param name="parent">
    /// An object, a folder or another variable; null for a plain variable that is not listed.
    /// </param>
    public VariableNode AddVariable(Node? parent, VariableDefinition definition)
    {
        if (definition.ArrayLength < 1)
        {
            throw new ArgumentException("An array has at least one element.", nameof(definition));
        }

        var type = (definition.Range, definition.Unit, definition.States) switch
        {
            (null, null, null) when definition.NamedValues is not null => NodeIds.MultiStateValueDiscreteType,
            (null, null, null) => NodeIds.BaseDataVariableType,
            (null, _, null) => NodeIds.AnalogUnitType,
            (_, _, null) => NodeIds.AnalogItemType,
            (null, null, _) => NodeIds.MultiStateDiscreteType,
            _ => throw new ArgumentException(
                "A variable with states has neither a range nor a unit.", nameof(definition)),
        };
        var rank = definition.ArrayLength is null ? VariableNode.Scalar : VariableNode.OneDimension;
        var variable = new VariableNode(Identity(definition.Name), DataTypeId(definition.DataType), rank)
        {
            ArrayLength = definition.ArrayLength,
            DeclaredUnit = definition.Unit,
            States = definition.States is { } states ? PropertyValues.Texts([.. states])
                : definition.NamedValues is { } named ? PropertyValues.EnumValues(named)
                : default,
            IsReadable = definition.IsReadable,
            Watched = definition.NamedValues is null ? definition.Watched : WhileEitherIsWatched(definition.Watched),
            Source = definition.Source,
            History = definition.History,
            Target = definition.Target,
            IsReadOnly = definition.IsReadOnly,
            Owner = definition.Owner,
            WriteRole = definition.WriteRole,
        };
        Attach(parent, NodeIds.HasComponent, variable, type);

        if (definition.Range is { } declared)
        {
            var range = declared with { Unit = declared.Unit ?? definition.Unit };
            variable.Analog = new AnalogProperties(
                range,
                AddProperty(variable, definition.Name, "EURange", NodeIds.Range, range.ToLimits()),
                range.Unit is null
                    ? null
                    : AddProperty(
                        variable, definition.Name, "EngineeringUnits", NodeIds.EUInformation, range.ToUnits()));
        }
        else if (definition.Unit is { } unit)
        {
            AddProperty(
                variable,
                definition.Name,
                "EngineeringUnits",
                NodeIds.EUInformation,
                Variant.FromStructure(unit.ToInformation()));
        }

        if (definition.States is not null)
        {
            AddProperty(variable, definition.Name, "EnumStrings", NodeIds.LocalizedText, variable.States);
        }
        else if (definition.NamedValues is { } names)
        {
            AddProperty(variable, definition.Name, "EnumValues", NodeIds.EnumValueType, variable.States);
            variable.ValueAsText = (names, AddValueAsText(variable, definition));
        }

        return variable;
    }

    /// <summary>
    /// Adds a read-only variable whose value is asked for by each Read, and on a timer while it is monitored.
    /// </summary>
    /// <param name="compute">
    /// Gives a scalar of the declared type. It is called from any thread and must not block.
    /// </param>
    public Node AddComputedVariable(Node parent, NodeName name, BuiltInType dataType, Func<Variant> compute) =>
        AddComputedVariable(parent, new VariableDefinition(name, dataType), compute);

    /// <inheritdoc cref="AddComputedVariable(Node, NodeName, BuiltInType, Func{Variant})"/>
    /// <param name="definition">Its name and type count, and the target that is to refuse its writes.</param>
    public Node AddComputedVariable(Node parent, VariableDefinition definition, Func<Variant> compute)
    {
        var variable = new VariableNode(Identity(definition.Name), DataTypeId(definition.DataType), VariableNode.Scalar)
        {
            Target = definition.Target,
            IsReadOnly = true,
            Owner = definition.Owner,
        };
        variable.SetComputed(compute, shared.Limits.MinComputedSamplingInterval);
        return Attach(parent, NodeIds.HasComponent, variable, NodeIds.BaseDataVariableType);
    }

    public void AddMethod(ObjectNode parent, MethodDefinition definition)
    {
        var method = new MethodNode(
            Identity(definition.Name), [.. definition.Inputs.Select(input => input.DataType)], definition.CallRole)
        {
            Handler = definition.Handler,
            IsExecutable = true,
        };
        Attach(parent, NodeIds.HasComponent, method, typeDefinition: null);
        AddArguments(method, definition.Name, "InputArguments", definition.Inputs);
        AddArguments(method, definition.Name, "OutputArguments", definition.Outputs);
    }

    private static NodeIdentity Identity(NodeName name) =>
        new(
            new NodeId(name.Id, NamespaceIndex),
            new QualifiedName(NamespaceIndex, name.BrowseName),
            name.DisplayName,
            name.Description);

    // The # keeps a property's id apart from that of a child which the application gives the same name.
    private static NodeIdentity PropertyIdentity(NodeName owner, string name) =>
        new(new NodeId($"{owner.Id}#{name}", NamespaceIndex), new QualifiedName(0, name));

    private static Action<bool>? WhileEitherIsWatched(Action<bool>? tell)
    {
        var (gate, watched) = (new Lock(), 0);
        return tell is null ? null : isWatched =>
        {
            lock (gate)
            {
                if ((watched += isWatched ? 1 : -1) == (isWatched ? 1 : 0))
                {
                    tell(isWatched);
                }
            }
        };
    }

    private static NodeId DataTypeId(BuiltInType type) => new((uint)type);

    private void AddArguments(Node method, NodeName methodName, string name, IReadOnlyList<MethodArgument> arguments)
    {
        if (arguments.Count > 0)
        {
            var described = arguments.Select(a =>
                new Argument(a.Name, DataTypeId(a.DataType), VariableNode.Scalar, [], new(a.Description)));
            AddProperty(method, methodName, name, NodeIds.Argument, PropertyValues.Arguments([.. described]));
        }
    }

    // It is read and watched as its variable is, since a client may use it in that one's place.
    private VariableNode AddValueAsText(VariableNode owner, VariableDefinition definition)
    {
        var property = new VariableNode(
            PropertyIdentity(definition.Name, "ValueAsText"), NodeIds.LocalizedText, VariableNode.Scalar)
        {
            IsReadable = definition.IsReadable,
            Source = definition.Source,
            Watched = owner.Watched,
        };
        return Attach(owner, NodeIds.HasProperty, property, NodeIds.PropertyType);
    }

    private VariableNode AddProperty(Node owner, NodeName ownerName, string name, NodeId dataType, Variant value)
    {
        var property = new VariableNode(
            PropertyIdentity(ownerName, name),
            dataType,
            value.IsArray ? VariableNode.OneDimension : VariableNode.Scalar);
        property.SetConstant(value, shared.Now);
        return Attach(owner, NodeIds.HasProperty, property, NodeIds.PropertyType);
    }

    private T Attach<T>(Node? parent, NodeId referenceType, T node, NodeId? typeDefinition)
        where T : Node
    {
        if (typeDefinition is { } type)
        {
            space.AddReference(node, NodeIds.HasTypeDefinition, space[type]);
        }

        if (parent is null)
        {
            return node;
        }

        lock (gate)
        {
            if (replacement is not null)
            {
                replacement.Attach(parent, (TypeNode)space[referenceType], node);
                return node;
            }

            if (space.Find(parent.Id) != parent)
            {
                throw new ArgumentException($"The parent {parent.Id} has been replaced.", nameof(parent));
            }

            lock (space.Followers.Gate)
            {
                space.Add(node);
                space.AddReference(parent, referenceType, node);
                space.Followers.Notify(node.Id);
            }
        }

        return node;
    }
}
