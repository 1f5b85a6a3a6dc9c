using OpcBridge.Core;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Monitoring;
using OpcBridge.Plant.Points;
using OpcBridge.Web.Sources;

namespace OpcBridge.Web.Views;

/// <summary>Every bus in brief, and one in full.</summary>
/// <param name="IsInClear">Whether the login travelled without TLS.</param>
internal sealed record PlantView(
    string Version,
    string Endpoint,
    string HistoryError,
    bool IsInClear,
    IReadOnlyList<BusView> Buses,
    string Bus,
    IReadOnlyList<LineView> Lines,
    SafetyView Safety,
    Uplink? Mqtt)
{
    public static PlantView Of(PageSources sources, string wanted, bool isInClear)
    {
        var buses = sources.Plant.SnapshotBuses();
        var shown = buses.FirstOrDefault(bus => bus.Name == wanted) ?? buses[0];
        var branches = sources.Plant.Tree.Branches.ToDictionary(branch => branch.Source.Path);
        return new PlantView(
            Product.Version,
            sources.Server.Endpoint,
            sources.History.Failure,
            isInClear,
            [.. buses.Select(BusView.Of)],
            shown.Name,
            [.. shown.Lines.Select(line => LineView.Of(line, branches))],
            SafetyView.Of(sources.Plant, buses),
            sources.Plant.Uplink);
    }
}

internal sealed record BusView(string Name, int Modules, int Offline)
{
    public static BusView Of(BusSnapshot bus) =>
        new(bus.Name, bus.Modules.Count(), bus.Modules.Count(module => module.Health == SourceHealth.Offline));
}

/// <param name="Load">From 0 to 1.</param>
internal sealed record LineView(
    string Port,
    bool IsInService,
    bool IsConnected,
    string LastError,
    bool IsOverloaded,
    double CycleMs,
    double Load,
    IReadOnlyList<ModuleView> Modules)
{
    public static LineView Of(LineSnapshot line, Dictionary<string, Branch> branches) => new(
        line.Port,
        line.IsInService,
        line.IsConnected && line.IsInService,
        line.LastError,
        line.IsOverloaded,
        line.CycleTime.TotalMilliseconds,
        line.Load,
        [.. line.Modules.Select(module => ModuleView.Of(module, branches, line.IsListening))]);
}

/// <param name="Unheard">On a bus that listens, the points that the other master has never read.</param>
/// <param name="MoreNodes">How many are left out.</param>
internal sealed record ModuleView(
    string Name,
    string Place,
    SourceHealth Presence,
    string LastError,
    uint Requests,
    uint Failures,
    double ResponseMs,
    IReadOnlyList<NodeView> Nodes,
    int MoreNodes,
    IReadOnlyList<string> Unheard)
{
    private const int NodeLimit = 200;

    public static ModuleView Of(ModuleSnapshot module, Dictionary<string, Branch> branches, bool isListening)
    {
        // During a reload, a new module is known a moment before its points are.
        var points = (branches.GetValueOrDefault(module.Path)?.Points ?? [])
            .Where(point => !point.Path.Contains("._", StringComparison.Ordinal));
        var unheard = points.Where(point =>
            isListening && point is { Freshness: not null, Current.Status: Status.BadWaitingForInitialData });
        return new(
            module.Name,
            module.Place,
            module.Health,
            module.LastError,
            module.Requests,
            module.Timeouts + module.BadReplies,
            module.ResponseTime.TotalMilliseconds,
            [.. points.Take(NodeLimit).Select(point => NodeView.Of(point, module.HasTags))],
            Math.Max(points.Count() - NodeLimit, 0),
            [.. unheard.Take(NodeLimit).Select(point => point.Path[(module.Path.Length + 1)..])]);
    }
}

/// <param name="IsTag">Whether a user has named it, so that its name says nothing about its type.</param>
/// <param name="Value">As text, since a script cannot hold every number.</param>
internal sealed record NodeView(
    string Path, string? Label, string Value, string Status, string? Unit, bool CanBePlotted, bool IsTag)
{
    public static NodeView Of(PlantPoint point, bool isTag)
    {
        var sample = point.Current;
        var description = point.Description;
        var canBePlotted =
            description is { Recording.KeepsValues: true, Type: not PointType.String, ArrayLength: null };
        var text = TextOf(sample.Value, description);
        return new(point.Path, description.Label, text, sample.Status.Name(), description.Unit, canBePlotted, isTag);
    }

    private static string TextOf(TypedValue value, PointDescription description)
    {
        if (value.IsNull)
        {
            return "";
        }

        return description.NamedValues?.GetValueOrDefault(value.Bits) is { } state ? $"{value} ({state})" : $"{value}";
    }
}
