using OpcBridge.Core.Values;
using OpcBridge.History;
using OpcBridge.Plant.Points;
using OpcBridge.Ua.Server.Modelling;
using OpcBridge.Ua.Server.Nodes;

namespace OpcBridge.OpcUa;

/// <summary>Makes the node of an item. Its path is its NodeId.</summary>
internal sealed class NodeFactory(NodeBuilder nodes, GateClient gate, PlantHistory? history)
{
    public static string? ParentPathOf(string path) => path.LastIndexOf('.') is var dot and >= 0 ? path[..dot] : null;

    public ObjectNode AddFolder(ObjectNode parent, PlantFolder folder) => nodes.AddFolder(parent, NameOf(folder));

    /// <param name="parent">Null for a variable that is not listed.</param>
    public PointVariable AddVariable(Node? parent, PlantPoint point)
    {
        var description = point.Description;
        return new PointVariable(point, nodes.AddVariable(parent, DefinitionOf(point, description)), description.Scale);
    }

    public void AddFigure(Node parent, PlantPoint point, Func<TypedValue> compute) =>
        nodes.AddComputedVariable(parent, DefinitionOf(point, point.Description), () => Variants.Of(compute()));

    public void AddMethod(ObjectNode parent, PlantCommand command) =>
        nodes.AddMethod(parent, new MethodDefinition(NameOf(command), gate.HandlerOf(command))
        {
            Inputs =
            [
                .. command.Arguments.Select(input =>
                    new MethodArgument(input.Name, Variants.TypeOf(input.Type), input.Description)),
            ],
            CallRole = command.CallRole,
        });

    /// <summary>Has the node that an item has already show the item's present description.</summary>
    public void Redescribe(PlantItem item)
    {
        var node = nodes.Find(item.Path)!;
        if (item is PlantPoint point)
        {
            NodeBuilder.Redescribe((VariableNode)node, DefinitionOf(point, point.Description));
        }
        else
        {
            NodeBuilder.Redescribe(node, NameOf(item));
        }
    }

    private static NodeName NameOf(PlantItem item) => new(item.Path, item.Name, item.Label, item.Summary);

    private VariableDefinition DefinitionOf(PlantPoint point, PointDescription description) =>
        new(NameOf(point), Variants.TypeOf(description.Type))
        {
            Owner = point,
            Source = point.Freshness,
            History = description.Recording.KeepsValues && history is not null
                ? new HistorySource(history, point.Path)
                : null,
            Target = gate,
            IsReadOnly = !description.IsWritable,
            WriteRole = description.WriteRole.GetValueOrDefault(),
            Range = PointVariable.RangeOf(description.Scale),
            States = description.States,
            NamedValues = description.NamedValues,
            Unit = description.Scale is null ? PointVariable.UnitOf(description.Unit) : null,
            ArrayLength = description.ArrayLength,
            IsReadable = description.IsReadable,
            Watched = description.IsPolledOnlyIfWatched ? point.SetWatched : null,
        };
}
