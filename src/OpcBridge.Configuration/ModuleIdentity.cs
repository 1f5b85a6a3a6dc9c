using OpcBridge.Devices.Drivers;

namespace OpcBridge.Configuration;

/// <summary>All that tells a module from another, across a reload or a restart.</summary>
/// <param name="Protocol">Null if a stored file does not say.</param>
/// <seealso cref="ModuleDirectory"/>
public sealed record ModuleIdentity(
    string Bus, string Module, string Port, string Model, byte Address, Protocol? Protocol = null)
{
    /// <summary>Whether a module has this model, address and protocol, as a twin on another line has too.</summary>
    public bool Fits(ModuleConfig module) => HasModelOf(module) && HasAddressOf(module);

    /// <remarks>Completing a code with the part after its hyphen does not make it another module.</remarks>
    public bool HasModelOf(ModuleConfig module) =>
        Model == module.Model.Name || Model == module.Model.Name.Split('-')[0];

    /// <remarks>Each protocol has addresses of its own.</remarks>
    public bool HasAddressOf(ModuleConfig module) =>
        Address == module.Options.Address && (Protocol is null || Protocol == module.Options.Protocol);
}
