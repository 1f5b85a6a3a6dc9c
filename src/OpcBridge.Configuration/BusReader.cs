using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Ports;
using OpcBridge.Configuration.Tags;
using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Devices.Models;

namespace OpcBridge.Configuration;

/// <summary>Reads the buses of one file.</summary>
/// <param name="running">The modules that the file is to replace, if it is being reloaded.</param>
internal sealed class BusReader(string folder, DeviceReader devices, ModuleDirectory? running)
{
    // Each of two protocols has 256 addresses.
    private const int ModuleLimit = 512;

    private readonly Names names = new("bus");
    private readonly Dictionary<string, (int Line, (PortDriver, Rs485Mode, EchoMode) Keys)> serialPorts = [];

    /// <summary>One for each port that it uses; none if too little of it can be read.</summary>
    public IEnumerable<BusConfig> Read(Setting item)
    {
        if (item.Section("a bus") is not { } bus)
        {
            return [];
        }

        var name = names.Claim(bus.Require("name", "Line1"));
        var port = ReadPort(bus.Require("port", "/dev/ttyUSB0"));
        var (driver, rs485) = ReadSerialKeys(bus, port);
        var isListening = bus["mode"]?.Choice([("poll", false), ("listen", true)]) ?? false;
        var echo = bus["echo"]?.Choice(
            [
                ("auto", EchoMode.Auto), ("on", EchoMode.On), ("off", EchoMode.Off), ("true", EchoMode.On),
                ("false", EchoMode.Off),
            ]);
        CheckSharing(bus, port, (driver, rs485, echo ?? EchoMode.Auto));
        var at = port ?? new PortAddress(PortKind.Serial, "");
        var reader = new ModuleReader(
            LineKeys.Defaults.OverriddenBy(bus, at.Kind), ProtocolKeys.OfBus(bus, at.Kind), at, devices);
        var items = bus.Require(
            "modules",
            $"[{{ name: Press, model: {ModelCatalog.Examples.First()}, address: 1 }}]")?.Items(ModuleLimit) ?? [];
        List<ModuleConfig> modules =
            [.. items.Select(reader.Read).OfType<ModuleConfig>().Select(module => SharingTags(name, module))];
        bus.Finish();
        return name is null || port is null ? [] : modules.GroupBy(module => module.OwnPort ?? port).Select(line =>
            new BusConfig(name, line.Key, [.. line])
            {
                IsListening = isListening,
                Driver = driver,
                Rs485 = rs485,
                Echo = echo ?? EchoMode.Auto,
            });
    }

    private static (PortDriver Driver, Rs485Mode Rs485) ReadSerialKeys(Section bus, PortAddress? port)
    {
        var (driverKey, rs485Key) = (bus["portDriver"], bus["rs485"]);
        var (driver, rs485) = (
            driverKey?.Choice<PortDriver>() ?? BusConfig.DefaultDriver, rs485Key?.Choice<Rs485Mode>() ?? Rs485Mode.Off);
        if (driver == PortDriver.Native && !OperatingSystem.IsLinux())
        {
            driverKey?.Reject("The native port driver is for Linux. Use managed.");
        }

        if (rs485 != Rs485Mode.Off
            && (driver != PortDriver.Native || port?.Kind is PortKind.RtuTcp or PortKind.ModbusTcp))
        {
            rs485Key?.Reject(
                "rs485 needs a serial port on Linux, with portDriver: native. "
                    + "Elsewhere, set the direction control in the adapter.");
        }

        return (driver, rs485);
    }

    private ModuleConfig SharingTags(string? bus, ModuleConfig module) =>
        running?.WithPath($"{bus}.{module.Name}") is { } earlier ? module.SharingTagsWith(earlier.Module) : module;

    // A port is opened once, so what a second bus said otherwise would be passed over.
    private void CheckSharing(Section bus, PortAddress? port, (PortDriver, Rs485Mode, EchoMode) keys)
    {
        if (port?.Kind == PortKind.Serial && !serialPorts.TryAdd(port.Text, (bus.Line, keys))
            && serialPorts[port.Text] is var first && first.Keys != keys)
        {
            bus.Reject(
                $"This bus shares its port with the one on line {first.Line}. "
                    + "Give both the same portDriver, rs485 and echo.");
        }
    }

    private PortAddress? ReadPort(Setting? setting)
    {
        if (setting?.Text() is not { } text)
        {
            return null;
        }

        var port = PortAddress.Parse(text, folder);
        if (port is null)
        {
            setting.Reject($"{Mistakes.Quote(text)} is no port. Write it as {PortAddress.Examples}.");
        }

        return port;
    }
}
