using System.Net;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using OpcBridge.Configuration;
using OpcBridge.Core;
using OpcBridge.Core.Statuses;
using OpcBridge.History;
using OpcBridge.Plant;
using OpcBridge.Plant.Points;
using OpcBridge.Ua.Binary;
using OpcBridge.Ua.Security;
using OpcBridge.Ua.Server;
using OpcBridge.Ua.Server.Modelling;
using OpcBridge.Ua.Server.Nodes;
using OpcBridge.Ua.Server.Options;

namespace OpcBridge.OpcUa;

/// <summary>Serves a plant's points as OPC UA nodes. Until its server is started it opens nothing.</summary>
public sealed class UaFace : IPlantObserver, IAsyncDisposable
{
    private readonly Dictionary<string, BranchNodes> branches = [];
    private readonly ConditionalWeakTable<PlantPoint, PointVariable> unlisted = [];
    private readonly LivePlant plant;
    private readonly NodeFactory factory;

    /// <param name="security">Without it, the only policy is None and nobody can log in.</param>
    public UaFace(
        LivePlant plant, ServerConfig config, SecurityOptions? security, PlantHistory? history, ILogger logger)
    {
        this.plant = plant;
        var options = new UaServerOptions
        {
            EndpointUrl = config.Endpoint,
            ApplicationName = Product.Name,
            ApplicationUri = security?.Certificate.ApplicationUris()[0] ?? DefaultUri,
            ProductUri = Product.Uri,
            ProductVersion = Product.Version,
            NamespaceUri = config.Namespace,
            AnonymousRole = config.Anonymous,
            Security = security,
            ReverseConnect = config.ReverseConnect,
            Audit = record => plant.Audit.RecordAsItIs(record, NameOf(record.Result)),
            HandlersDecide = true,
            ServiceLevel = () => ServiceLevel.Of(plant.SnapshotBuses()),
            Limits = new() { MemoryBudget = config.MemoryMiB * 1024L * 1024 },
        };
        Server = new UaServer(options, plant.Time, logger);
        factory = new NodeFactory(Server.Nodes, new GateClient(plant.Gate), history);
        plant.Audit.LoginRecorded += Server.RaiseLogin;
        plant.Tree.Attach(this);
        Server.Nodes.ResolveUnknownBy(Resolve);
        SystemNodes.Add(Server, plant);
    }

    /// <summary>
    /// For a new certificate. From then on the certificate's own counts, since a computer or a container may be
    /// renamed.
    /// </summary>
    public static string DefaultUri => $"urn:{Uri.EscapeDataString(Dns.GetHostName())}:opcbridge";

    public UaServer Server { get; }

    public static string NodeIdOf(PlantItem item) => $"ns={NodeBuilder.NamespaceIndex};s={item.Path}";

    /// <summary>Names a result, also one that only this face gives.</summary>
    public static string NameOf(Status status) => $"{(StatusCode)status}";

    public void Apply(TreeChange change)
    {
        // The first branches have no client to tell.
        if (branches.Count == 0)
        {
            Declare(change.NewBranches);
            return;
        }

        foreach (var item in change.Redescribed)
        {
            factory.Redescribe(item);
        }

        List<BranchNodes> old = [.. change.OldBranches.Select(branch => branches[branch.Source.Path])];
        foreach (var branch in change.OldBranches)
        {
            branches.Remove(branch.Source.Path);
        }

        Server.Nodes.Replace([.. old.Select(nodes => nodes.Root)], () => Declare(change.NewBranches));
        old.ForEach(nodes => nodes.Detach());
    }

    public ValueTask DisposeAsync() => Server.DisposeAsync();

    private void Declare(IReadOnlyList<Branch> added)
    {
        foreach (var branch in added)
        {
            var path = branch.Source.Path;
            var parent = NodeFactory.ParentPathOf(path) is { } above ? branches[above].Root : Server.Nodes.Objects;
            branches[path] = new BranchNodes(branch, parent, factory, Server);
        }
    }

    // A tag of the name wins over an alias, and both over an address.
    private Node? Resolve(string id)
    {
        var expanded = plant.Expand(id);
        if (expanded is null)
        {
            return FindUnlisted(id);
        }

        return Server.Nodes.Find(expanded) ?? FindUnlisted(id) ?? FindUnlisted(expanded);
    }

    private VariableNode? FindUnlisted(string path)
    {
        if (plant.FindDynamic(path) is not { } point)
        {
            return null;
        }

        lock (unlisted)
        {
            return unlisted.GetValue(point, _ => factory.AddVariable(parent: null, point)).Node;
        }
    }
}
