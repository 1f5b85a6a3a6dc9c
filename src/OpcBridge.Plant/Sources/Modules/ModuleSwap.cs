using OpcBridge.Configuration;
using OpcBridge.Plant.Auditing;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules.Lines;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>Swaps the drivers of one reload on their lines. All that takes time has been done before.</summary>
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
    private readonly bool isReload;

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
        isReload = before.Count > 0;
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

    private IEnumerable<SharedLine> LinesAfter => portsAfter.Select(ports => ports.Key);

    private IEnumerable<ModuleSource> Leavers => leaving.SelectMany(modules => modules);

    /// <summary>At the first swap, which has no running line: puts each module on its line, and starts none.</summary>
    public void JoinWithoutStarting()
    {
        foreach (var line in LinesAfter)
        {
            line.Line.Change(() => SwapDrivers(line, [.. joining[line]], onLeft: _ => { }));
        }
    }

    /// <summary>Starts the lines of the first swap.</summary>
    public void Start()
    {
        AssignStores();
        foreach (var line in LinesAfter)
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

        var affected = leaving.Select(modules => modules.Key).Union(LinesAfter).Where(IsAffected);
        var swaps = affected.ToDictionary(line => line, line => SwapAndCloseIfUnusedAsync(line, onLeft));
        var arrivals = LinesAfter.Select(line => JoinFromOtherLinesAndStartAsync(line, swaps));
        await Task.WhenAll([.. swaps.Values, .. arrivals]).ConfigureAwait(false);
    }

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

    private bool ComesFromOtherLine(ModuleSource module) =>
        predecessors[module.Placed].Any(gone => gone.Line != module.Line);

    /// <summary>Those that leave its line from its address, under whatever name or model.</summary>
    private IEnumerable<ModuleSource> LeavingFromAddressOf(ModuleSource module) =>
        leaving[module.Line].Where(gone => gone.Placed.Identity.HasAddressOf(module.Placed.Module));

    private async Task SwapAndCloseIfUnusedAsync(SharedLine line, Action<ModuleSource> onLeft)
    {
        var joiners = joining[line].Where(module => !ComesFromOtherLine(module)).ToList();
        await line.BetweenStepsAsync(() => SwapDrivers(line, joiners, onLeft)).ConfigureAwait(false);
        if (!portsAfter.Contains(line))
        {
            await line.CloseAsync().ConfigureAwait(false);
        }
    }

    private async Task JoinFromOtherLinesAndStartAsync(SharedLine line, Dictionary<SharedLine, Task> swaps)
    {
        var joiners = joining[line].Where(ComesFromOtherLine).ToList();
        var awaited = joiners.SelectMany(module => predecessors[module.Placed]).Select(gone => gone.Line).ToHashSet();
        if (!line.HasStarted)
        {
            // Its port can be opened only when a line that had it under another name, or in another mode, has let go.
            awaited.UnionWith(swaps.Keys.Where(other => !portsAfter.Contains(other) && other.HasPortOf(line)));
        }

        await Task.WhenAll(awaited.Select(other => swaps[other])).ConfigureAwait(false);
        if (joiners.Count > 0)
        {
            await line.BetweenStepsAsync(() => Join(line, joiners, answering: [])).ConfigureAwait(false);
        }

        if (!line.HasStarted)
        {
            line.Start(onDefect);
        }
    }

    private void SwapDrivers(SharedLine line, List<ModuleSource> joiners, Action<ModuleSource> onLeft)
    {
        var answering = joiners.FindAll(module => LeavingFromAddressOf(module).Any(gone => gone.AnswersFor(module)));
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

        Join(line, joiners, answering);
        foreach (var module in KeptOn(line))
        {
            module.Switch.Apply();
        }
    }

    /// <param name="answering">The joiners whose devices have just answered their predecessors.</param>
    private void Join(SharedLine line, List<ModuleSource> joiners, List<ModuleSource> answering)
    {
        foreach (var module in joiners)
        {
            // A command to close that is still on its way reaches whatever has that address.
            foreach (var gone in predecessors[module.Placed].Union(LeavingFromAddressOf(module)))
            {
                module.Driver.Interlocks.InheritFrom(gone.Driver.Interlocks);
            }

            module.Switch.Apply();
            line.Join(module.Driver);
        }

        // When all have joined, the line knows all the pulses that the first reads must not delay.
        if (isReload)
        {
            joiners.ForEach(module =>
                line.Line.StartPolling(module.Driver.Station, mayBeAbsent: !answering.Contains(module)));
        }
    }
}
