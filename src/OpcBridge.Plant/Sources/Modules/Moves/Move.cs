using OpcBridge.Bus.Ports;
using OpcBridge.Configuration;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Moving;

namespace OpcBridge.Plant.Sources.Modules.Moves;

/// <summary>A module that is not, or may not be, where the configuration has it.</summary>
/// <param name="Configured">Where the configuration had it. The move holds only for as long as that stays.</param>
/// <param name="Protocol">Null in what release 0.1.0 wrote.</param>
/// <param name="IsUnclaimed">Whether a configuration has had no module for it. It then follows no rename.</param>
public sealed record Move(
    string Bus,
    string Port,
    string Module,
    string Model,
    Place Configured,
    IReadOnlyList<Place> Places,
    Place Stored,
    bool IsSure,
    Protocol? Protocol = null,
    bool IsUnclaimed = false)
{
    internal ModuleIdentity Identity => new(Bus, Module, Port, Model, Configured.Address, Protocol);

    public static Move Of(PlacedModule owner, KnownLocations known) => new(
        owner.Bus.Name,
        owner.Bus.Port.Text,
        owner.Module.Name,
        owner.Module.Model.Name,
        Place.Of(owner.Module.Location),
        [.. known.Places.Select(Place.Of)],
        Place.Of(known.Stored),
        known.IsSure,
        owner.Module.Options.Protocol);

    public KnownLocations ToKnownLocations() =>
        new([.. Places.DefaultIfEmpty(Stored).Select(place => place.ToLocation())], Stored.ToLocation(), IsSure);

    /// <summary>Whether the file has the module exactly as it was when it moved.</summary>
    public bool IsOf(PlacedModule placed) => HasNamesAndPortOf(placed) && Fits(placed.Module);

    /// <summary>Its module in a configuration; null if another could be meant.</summary>
    public PlacedModule? FindOwner(ModuleDirectory modules)
    {
        if (modules.Find(Identity) is not { } owner || !Fits(owner.Module))
        {
            return null;
        }

        return IsUnclaimed && !IsOf(owner) ? null : owner;
    }

    /// <summary>Whether the file gave this very module another place, and not its name to a neighbour.</summary>
    public bool IsOverruledIn(ModuleDirectory modules)
    {
        var named = modules.WithPath($"{Bus}.{Module}");
        if (named is null || !HasNamesAndPortOf(named) || !Identity.HasModelOf(named.Module) || Fits(named.Module))
        {
            return false;
        }

        var hasBeenThere = Places.Any(place => place.Address == named.Module.Options.Address);
        return hasBeenThere || !named.Bus.Modules.Any(Fits);
    }

    private bool HasNamesAndPortOf(PlacedModule placed) =>
        Bus == placed.Bus.Name && Module == placed.Module.Name && Port == placed.Bus.Port.Text;

    // A move is from one place, so it also ends when the file has other line settings.
    private bool Fits(ModuleConfig module) => Identity.Fits(module) && HasPlaceOf(module);

    private bool HasPlaceOf(ModuleConfig module)
    {
        var place = Place.Of(module.Location);
        if (Configured == place)
        {
            return true;
        }

        // Release 0.1.0 stored two stop bits for such a module even where its bus asked for one.
        var mayHaveTwoStopBits = Protocol is null && module.Model.WantsElevenBits && place.Parity == Parity.None;
        return mayHaveTwoStopBits && Configured == place with { StopBits = 2 };
    }
}
