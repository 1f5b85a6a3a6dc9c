using OpcBridge.Plant.Points;
using OpcBridge.Ua.Server;
using OpcBridge.Ua.Server.Nodes;

namespace OpcBridge.OpcUa;

/// <summary>The nodes of one branch. A folder is made when something is put in it.</summary>
internal sealed class BranchNodes
{
    private const ushort LowSeverity = 200;
    private const ushort HighSeverity = 700;

    private readonly List<PointVariable> variables = [];
    private readonly PointSource source;
    private readonly UaServer server;
    private SourceHealth announced;

    public BranchNodes(Branch branch, ObjectNode parent, NodeFactory factory, UaServer server)
    {
        this.server = server;
        source = branch.Source;
        Root = factory.AddFolder(parent, (PlantFolder)branch.Items[0]);
        AddItems(branch.Items.Skip(1), factory);
        variables.TrimExcess();
        announced = source.Health;
        source.HealthChanged += AnnounceHealth;
    }

    public ObjectNode Root { get; }

    /// <summary>Its nodes have been replaced or removed. Their points may live on.</summary>
    public void Detach()
    {
        source.HealthChanged -= AnnounceHealth;
        variables.ForEach(variable => variable.Detach());
    }

    private void AddItems(IEnumerable<PlantItem> items, NodeFactory factory)
    {
        Dictionary<string, Node> parents = new() { [source.Path] = Root };
        foreach (var item in items)
        {
            switch (item)
            {
                case PlantPoint { Compute: { } compute } figure:
                    factory.AddFigure(ParentOf(figure), figure, compute);
                    break;
                case PlantPoint point:
                    variables.Add(factory.AddVariable(ParentOf(point), point));
                    parents[point.Path] = variables[^1].Node;
                    break;
                case PlantCommand command:
                    factory.AddMethod((ObjectNode)ParentOf(command), command);
                    break;
            }
        }

        Node ParentOf(PlantItem item)
        {
            var path = NodeFactory.ParentPathOf(item.Path)!;
            if (!parents.TryGetValue(path, out var parent))
            {
                var folder = new PlantFolder(path, summary: null);
                parent = factory.AddFolder((ObjectNode)ParentOf(folder), folder);
                parents[path] = parent;
            }

            return parent;
        }
    }

    private void AnnounceHealth()
    {
        // These events tell whether a module answers, as one that is misconfigured does too.
        var health = source.Health;
        if (health == SourceHealth.Misconfigured)
        {
            health = SourceHealth.Online;
        }

        if (health == announced)
        {
            return;
        }

        announced = health;
        switch (health)
        {
            case SourceHealth.Online:
                server.Raise(new(Root, $"{source.Path} is online.", LowSeverity));
                break;
            case SourceHealth.Offline:
                server.Raise(new(Root, $"{source.Path} is offline. {source.LastError}", HighSeverity));
                break;
            case SourceHealth.OutOfService:
                server.Raise(new(Root, $"{source.Path} is out of service.", LowSeverity));
                break;
        }
    }
}
