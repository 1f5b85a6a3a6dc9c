using OpcBridge.Configuration;
using OpcBridge.Plant.Auditing;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules.Lines;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>Exchanges the drivers of one reload on their lines. All that takes time has been done before.</summary>
/// <remarks>
/// Each line swaps by itself, between two of its steps, so none waits for another's timeout. Only a module that changes
/// its line waits: it joins the new one when it has left the old.
/// </remarks>
internal sealed class ModuleSwap
{
    private readonly ModuleDirectory directory;
    private readonly ModuleServices services;
    private readonly Action<Exception> onDefect;
    private readonly ILookup<SharedLine, BusPort> portsAfter;
    private readonly ILookup<SharedLine, ModuleSource> leaving;
    private readonly ILookup<SharedLine, ModuleSource> joining;
    private readonly List<ModuleSource> modulesAfter;

    /// <summary>For the module of the new file, those that leave and may be the same device.</summary>
    private readonly ILookup<PlacedModule, ModuleSource> predecessors;

    /// <param name="onDefect">Told if a defect stops a line that this starts.</param>
    public ModuleSwap(
        ModuleDirectory directory,
        IReadOnlyList<BusPort> before,
        IReadOnlyList<BusPort> after,
        ModuleServices services,
        Action<Exception> onDefect)
    {
        this.directory = directory;
        this.services = services;
        this.onDefect = onDefect;
        portsAfter = after.ToLookup(port => port.Shared);
        modulesAfter = [.. after.SelectMany(port => port.Modules)];
        var modulesBefore = before.SelectMany(port => port.Modules).ToList();
        leaving = modulesBefore.Except(modulesAfter).ToLookup(module => module.Line);
        joining = modulesAfter.Except(modulesBefore).ToLookup(module => module.Line);
        predecessors = Leavers
            .SelectMany(gone => directory.FindCandidates(gone.Placed.Identity), (gone, next) => (gone, next))
            .ToLookup(pair => pair.next, pair => pair.gone);
    }

    /// <summary>Items of the modules and buses that stay, whose descriptions have changed.</summary>
    public required IReadOnlyList<PlantItem> Redescribed { get; init; }

    public required IReadOnlyList<Edit> Edits { get; init; }

    private IEnumerable<ModuleSource> Leavers => leaving.SelectMany(modules => modules);

    /// <summary>At the first swap, which has no running line: puts each module on its line, and starts none.</summary>
    public void JoinWithoutStarting()
    {
        foreach (var line in portsAfter.Select(ports => ports.Key))
        {
            line.Line.Change(() => Exchange(line, joining[line], onLeft: _ => { }));
        }
    }

    /// <summary>Starts the lines of the first swap.</summary>
    public void Start()
    {
        AssignStores();
        foreach (var line in portsAfter.Select(ports => ports.Key))
        {
            line.Start(onDefect);
        }
    }

    /// <param name="onLeft">Told, under its line's lock, of each module that has left.</param>
    public async Task CommitAsync(Action<ModuleSource> onLeft)
    {
        AssignStores();
        foreach (var module in Leavers)
        {
            module.DynamicPoints?.Retire();
        }

        var lines = leaving.Select(modules => modules.Key).Union(portsAfter.Select(ports => ports.Key)).ToList();
        var exchanged = lines.Where(IsAffected).ToDictionary(line => line, line => ExchangeAsync(line, onLeft));
        var finished = lines.Where(portsAfter.Contains).Select(line => FinishAsync(line, exchanged));
        await Task.WhenAll([.. exchanged.Values, .. finished]).ConfigureAwait(false);
    }

    // One serial port may have two names, and a device on a network may take only one connection.
    private static bool MayBeOnePort(PortAddress a, PortAddress b) => a.TcpPort == b.TcpPort;

    private void AssignStores()
    {
        services.Options.Moves.Apply();
        _ = services.Options.OutOfService.SaveAsync();
        services.Pulses.Assign(directory, modulesAfter.ToDictionary(module => module.Placed, module => module.Driver));
    }

    private bool IsAffected(SharedLine line) =>
        leaving.Contains(line) || joining.Contains(line) || KeptOn(line).Any(module => module.Switch.IsPending);

    private IEnumerable<ModuleSource> KeptOn(SharedLine line) =>
        portsAfter[line].SelectMany(port => port.Modules).Except(joining[line]);

    private bool ChangesLine(ModuleSource module) => predecessors[module.Placed].Any(gone => gone.Line != module.Line);

    private async Task ExchangeAsync(SharedLine line, Action<ModuleSource> onLeft)
    {
        var staying = joining[line].Where(module => !ChangesLine(module)).ToList();
        await line.BetweenStepsAsync(() => Exchange(line, staying, onLeft)).ConfigureAwait(false);
        if (!portsAfter.Contains(line))
        {
            await line.CloseAsync().ConfigureAwait(false);
        }
    }

    private async Task FinishAsync(SharedLine line, Dictionary<SharedLine, Task> exchanged)
    {
        var arriving = joining[line].Where(ChangesLine).ToList();
        var awaited = arriving.SelectMany(module => predecessors[module.Placed]).Select(gone => gone.Line).ToHashSet();
        if (!line.HasStarted)
        {
            awaited.UnionWith(
                exchanged.Keys.Where(other => !portsAfter.Contains(other) && MayBeOnePort(other.Port, line.Port)));
        }

        await Task.WhenAll(awaited.Select(other => exchanged[other])).ConfigureAwait(false);
        if (arriving.Count > 0)
        {
            await line.BetweenStepsAsync(() => arriving.ForEach(Join)).ConfigureAwait(false);
        }

        if (!line.HasStarted)
        {
            line.Start(onDefect);
        }
    }

    private void Exchange(SharedLine line, IEnumerable<ModuleSource> joiners, Action<ModuleSource> onLeft)
    {
        foreach (var module in leaving[line])
        {
            line.Leave(module.Driver);
            services.Pulses.HandOver(module.Driver);
            onLeft(module);
        }

        if (portsAfter.Contains(line))
        {
            line.FollowBuses([.. portsAfter[line].Select(port => port.Config)]);
        }

        foreach (var module in joiners)
        {
            Join(module);
        }

        foreach (var module in KeptOn(line))
        {
            module.Switch.Apply();
        }
    }

    private void Join(ModuleSource module)
    {
        // A command to close that is still on its way reaches whatever has that address, under any name or model.
        var atItsAddress = leaving[module.Line].Where(gone => gone.Placed.Identity.HasAddressOf(module.Placed.Module));
        foreach (var gone in predecessors[module.Placed].Union(atItsAddress))
        {
            module.Driver.Interlocks.InheritFrom(gone.Driver.Interlocks);
        }

        module.Switch.Apply();
        module.Line.Join(module.Driver);
    }
}
