namespace OpcBridge.Configuration;

/// <summary>A module of a configuration, with its bus.</summary>
public sealed class PlacedModule(BusConfig bus, ModuleConfig module)
{
    public BusConfig Bus => bus;

    public ModuleConfig Module => module;

    public string Path { get; } = $"{bus.Name}.{module.Name}";

    public ModuleIdentity Identity { get; } = new(
        bus.Name, module.Name, bus.Port.Text, module.Model.Name, module.Options.Address, module.Options.Protocol);
}
