namespace OpcBridge.Configuration;

/// <summary>
/// Finds, in a configuration, a module that is known from an earlier one. This is the one rule for "the same module":
/// reloads, moves, pulses, interlocks and the out-of-service state all go by it.
/// </summary>
public sealed class ModuleDirectory
{
    private readonly Dictionary<string, PlacedModule> byPath;
    private readonly ILookup<(string Port, byte Address), PlacedModule> byPlace;
    private readonly ILookup<string, string> portsByBus;

    public ModuleDirectory(IReadOnlyList<BusConfig> buses)
    {
        Buses = buses;
        Modules = [.. buses.SelectMany(bus => bus.Modules.Select(module => new PlacedModule(bus, module)))];
        byPath = Modules.ToDictionary(one => one.Path);
        byPlace = Modules.ToLookup(one => (one.Identity.Port, one.Identity.Address));
        portsByBus = buses.ToLookup(bus => bus.Name, bus => bus.Port.Text);
    }

    public IReadOnlyList<BusConfig> Buses { get; }

    /// <summary>In the order of the file.</summary>
    public IReadOnlyList<PlacedModule> Modules { get; }

    /// <summary>Follows a change of names or of port, but not of both, and never one of address or model.</summary>
    /// <returns>Null if the module is gone, or if another could be meant.</returns>
    public PlacedModule? Find(ModuleIdentity identity)
    {
        var named = WithNamesOf(identity);
        var atItsPlace = AtPlaceOf(identity).Where(one => identity.Fits(one.Module)).ToList();
        if (named is not null && atItsPlace.Contains(named))
        {
            return named;
        }

        if (named is not null)
        {
            // With a twin at its old place, the file does not say whether the cables were swapped or the names.
            return identity.Fits(named.Module) && atItsPlace is [] ? named : null;
        }

        // A bus that has left the port may have taken the module along, under a new name.
        var busHasLeftThePort = portsByBus.Contains(identity.Bus) && !portsByBus[identity.Bus].Contains(identity.Port);
        return atItsPlace is [var renamed] && !busHasLeftThePort ? renamed : null;
    }

    /// <summary>The module itself if it is found. Otherwise each that has its names, or stands at its place.</summary>
    public List<PlacedModule> FindCandidates(ModuleIdentity identity)
    {
        if (Find(identity) is { } found)
        {
            return [found];
        }

        return [.. AtPlaceOf(identity).Append(WithNamesOf(identity)).OfType<PlacedModule>().Distinct()];
    }

    public PlacedModule? WithPath(string path) => byPath.GetValueOrDefault(path);

    private PlacedModule? WithNamesOf(ModuleIdentity identity) => WithPath($"{identity.Bus}.{identity.Module}");

    private IEnumerable<PlacedModule> AtPlaceOf(ModuleIdentity identity) =>
        byPlace[(identity.Port, identity.Address)].Where(one => identity.HasAddressOf(one.Module));
}
