using OpcBridge.Configuration;
using OpcBridge.Plant.Auditing;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Safety;
using OpcBridge.Plant.Sources.Modules.Lines;
using OpcBridge.Plant.Sources.Modules.Pulses;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>The modules of a plant, on one line for each port. Until it is started it opens nothing.</summary>
/// <remarks>Any thread may read it. Only one at a time may change it.</remarks>
internal sealed class ModuleSet(ModuleServices services)
{
    private const int DynamicLimit = 20_000;

    private readonly TaskCompletionSource failed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile IReadOnlyList<LiveBus> buses = [];
    private volatile Dictionary<string, ModuleSource> byPath = [];

    /// <summary>In the order of the file.</summary>
    public IReadOnlyList<LiveBus> Buses => buses;

    public IEnumerable<BusPort> Ports => buses.SelectMany(bus => bus.Ports);

    public IEnumerable<ModuleSource> Modules => buses.SelectMany(bus => bus.Modules);

    /// <summary>Faults if a defect ends a line, and otherwise never ends.</summary>
    public Task Failed => failed.Task;

    private IEnumerable<SharedLine> Lines => Ports.Select(port => port.Shared).Distinct();

    /// <summary>For a path that ends in a device's address, a point that lasts while it is asked for.</summary>
    public PlantPoint? FindDynamic(string path)
    {
        if (path.Split('.', 3) is not [var bus, var module, var address])
        {
            return null;
        }

        return byPath.GetValueOrDefault($"{bus}.{module}")?.DynamicPoints?.Find(address, HasRoomForDynamicPoint);
    }

    /// <summary>Ends at once the pulses that another configuration could not end.</summary>
    public Task EndStrandedPulsesAsync(ModuleDirectory next)
    {
        var stranded = Modules.Where(module => !OwedPulses.CanGoOn(module.Placed, next)).ToList();
        stranded.ForEach(module => module.Driver.CloseAndEndPulses());
        var drivers = stranded.Select(module => module.Driver).ToHashSet();
        return Delivery.WaitAsync(() => services.Pulses.Owing.Where(drivers.Contains), services.Time);
    }

    /// <summary>
    /// Makes the drivers and lines that another configuration needs, and shows its modules from now on. The lines run
    /// on with the old drivers, until the swap that is returned is committed.
    /// </summary>
    public ModuleSwap Prepare(ModuleDirectory next)
    {
        var portsBefore = Ports.ToList();
        var placedBefore = byPath.ToDictionary(pair => pair.Key, pair => (pair.Value, pair.Value.Placed));
        var kept = FindKept(next);
        foreach (var module in Modules.Except(kept.Values))
        {
            module.BeginLeaving();
        }

        // Moves are assigned after the leaving modules are closed, so that no new move is missed.
        services.Options.Moves.Assign(next);
        services.Options.OutOfService.Assign(next);

        List<PlantItem> redescribed = [.. kept.SelectMany(pair => pair.Value.Redescribe(pair.Key))];
        ReplaceBuses(next, kept, redescribed);
        byPath = Modules.ToDictionary(module => module.Path);
        var placedAfter = byPath.ToDictionary(pair => pair.Key, pair => (pair.Value, pair.Value.Placed));
        return new ModuleSwap(next, portsBefore, [.. Ports], services, defect => failed.TrySetException(defect))
        {
            Redescribed = redescribed,
            Edits = Edit.Between("module", placedBefore, placedAfter, IsUnchanged),
        };
    }

    /// <summary>Ends every pulse at once, and takes no more writes.</summary>
    public void BeginStopping()
    {
        foreach (var module in Modules)
        {
            module.Driver.CloseAndEndPulses();
        }
    }

    /// <summary>Waits, for a bounded time, until the ends of pulses and these sources' safe values have left.</summary>
    public Task DeliverAsync(Func<IEnumerable<IOutputSource>> unsafeSources) => Delivery.WaitAsync(
        () => services.Pulses.Owing.Concat(unsafeSources().Cast<ModuleSource>().Select(module => module.Driver)),
        services.Time);

    /// <summary>A write that still waits is answered as not sent, and moves nothing.</summary>
    public Task CloseAsync() => Task.WhenAll(Lines.Select(line => line.CloseAsync()));

    private static bool IsUnchanged(
        (ModuleSource Source, PlacedModule Placed) before, (ModuleSource Source, PlacedModule Placed) after) =>
        before.Source == after.Source
        && before.Placed.Module.IsEnabled == after.Placed.Module.IsEnabled
        && before.Placed.Module.IsDescribedLike(after.Placed.Module);

    private bool HasRoomForDynamicPoint() => Modules.Sum(module => module.DynamicPoints?.Count ?? 0) < DynamicLimit;

    /// <summary>The modules whose drivers stay.</summary>
    private Dictionary<PlacedModule, ModuleSource> FindKept(ModuleDirectory next)
    {
        Dictionary<PlacedModule, ModuleSource> kept = [];
        foreach (var module in Modules)
        {
            if (next.WithPath(module.Path) is { } placed && module.CanServe(placed, next))
            {
                kept[placed] = module;
            }
        }

        return kept;
    }

    private void ReplaceBuses(
        ModuleDirectory next, Dictionary<PlacedModule, ModuleSource> kept, List<PlantItem> redescribed)
    {
        var lines = new LineFinder([.. Lines], next.Buses, services.Options);
        var before = buses.ToDictionary(bus => bus.Name);
        List<LiveBus> after = [];
        foreach (var modules in next.Modules.GroupBy(placed => placed.Bus.Name))
        {
            var bus = before.GetValueOrDefault(modules.Key) ?? new LiveBus(modules.Key, services.Time);
            var summary = bus.Folder.Summary;
            var atPorts = modules.GroupBy(placed => placed.Bus.Port);
            bus.SetPorts([.. atPorts.Select(atPort => PortOf([.. atPort], bus, lines, kept))]);
            if (before.Remove(bus.Name) && bus.Folder.Summary != summary)
            {
                redescribed.Add(bus.Folder);
            }

            after.Add(bus);
        }

        buses = after;
        foreach (var gone in before.Values)
        {
            gone.Retire();
        }
    }

    private BusPort PortOf(
        List<PlacedModule> modules, LiveBus bus, LineFinder lines, Dictionary<PlacedModule, ModuleSource> kept)
    {
        var config = modules[0].Bus;
        var line = modules.Select(kept.GetValueOrDefault).FirstOrDefault(module => module is not null)?.Line
            ?? lines.LineFor(config);
        var sources = modules.ConvertAll(placed =>
            kept.GetValueOrDefault(placed) ?? new ModuleSource(placed, line, bus.WriteCounts, services));
        return new BusPort(config, line, sources);
    }
}
