using OpcBridge.Bus.Ports;
using OpcBridge.Configuration.Tags;
using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Models;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Configuration;

/// <summary>Reads the modules of one bus, and holds each to what its model can do.</summary>
internal sealed class ModuleReader(LineKeys bus, ProtocolKeys protocols, PortAddress port, DeviceReader devices)
{
    private const int SlotLimit = 8;

    private static readonly string AsciiModels =
        ModelCatalog.NameThose(model => model.Protocols.Contains(Protocol.Ascii));
    private static readonly string TwoReadModels = ModelCatalog.NameThose(model => model.HasTwoRelayReads);
    private static readonly string SlotModels = ModelCatalog.NameThose(model => model.Channels is not null);

    private readonly Names names = new("module");
    private readonly Dictionary<(string Host, int TcpPort, Protocol, int), (int Line, bool HasTags)> addresses = [];

    /// <summary>Null if too little of it can be read.</summary>
    public ModuleConfig? Read(Setting item)
    {
        if (item.Section("a module") is not { } section)
        {
            return null;
        }

        var name = names.Claim(section.Require("name", "Press")) ?? "";
        var model = ReadModel(section.Require("model", ModelCatalog.Examples.First()));
        var (protocol, isModbusAscii, quirks) = protocols.OfModule(section, model, port.Kind);
        var ownPort = ReadOwnPort(section);
        var address = ReadAddress(section.Require("address", "1"), model, protocol, ownPort ?? port);
        var keys = bus.OverriddenBy(section, port.Kind);
        var (station, options) = keys;
        options = keys.HasPollMs
            ? options
            : options with { InputInterval = model?.UsualInterval ?? options.InputInterval };
        var (profileDigest, history) = ("", section["history"]?.Flag());
        options = options with
        {
            Address = address,
            Protocol = protocol,
            IsModbusAscii = isModbusAscii,
            Checksum = OnlyIf(
                section["checksum"],
                model is null || protocol == Protocol.Ascii,
                $"{AsciiModels} with protocol: ascii")?.Flag() ?? false,
            RelayRead =
                OnlyIf(section["relayRead"], model?.HasTwoRelayReads ?? true, TwoReadModels)?.Choice<RelayRead>()
                    ?? default,
            Channels = ReadChannels(section, model),
            Profile = model?.HasTags ?? (section["tags"] ?? section["profile"]) is not null ? ReadDevice() : null,
        };
        DeviceProfile ReadDevice() => devices.Read(
            section,
            new(default, options.InputInterval) { IsRecorded = history ?? false },
            quirks,
            model?.BuiltInProfile,
            out profileDigest);
        var isEnabled = section["enabled"]?.Flag() ?? true;
        var labels = section["labels"]?.Section("the labels");
        var interlocks = section["interlocks"];
        var watchdog = OnlyIf(
            section["hostWatchdog"],
            model is null || (model.HasHostWatchdog && protocol == Protocol.Ascii),
            $"{Mistakes.List(ModelCatalog.Models.Where(one => one.HasHostWatchdog).Select(one => one.Name))} in ASCII");
        section.Finish();
        if (model is null)
        {
            return null;
        }

        station = station with
        {
            Name = name,
            Description = $"{model.Name} at address {address}",
            Line = CheckLine(section, model, station.Line),
        };
        if (station.Line.DataBits == 7 && !isModbusAscii)
        {
            section.Reject("Only protocol: modbus-ascii fits into 7 data bits. Set that, or dataBits: 8.");
        }

        options = options with
        {
            Quirks = options.Profile?.Quirks ?? quirks,
            Interlocks = InterlockReader.Read(interlocks, model, options),
        };
        options = options with { HostWatchdog = HostWatchdogReader.Read(watchdog, model, options) };
        return new ModuleConfig(model, station, options)
        {
            Labels = ReadLabels(labels, model, options),
            OwnPort = ownPort,
            FileLine = section.Line,
            Digest = item.Value.Digest(DriverKeys.Ignored) + profileDigest,
            IsEnabled = isEnabled,
            IsRecorded = history ?? model.UsualInterval is null,
        };
    }

    private static Setting? OnlyIf(Setting? setting, bool applies, string owner)
    {
        if (!applies)
        {
            setting?.Reject($"{setting.Key} is only for {owner}. Remove it.");
        }

        return applies ? setting : null;
    }

    private static ModuleModel? ReadModel(Setting? setting)
    {
        if (setting?.Text() is not { } code)
        {
            return null;
        }

        var model = ModelCatalog.Find(code);
        if (model is null)
        {
            setting.Reject(
                $"{Mistakes.Quote(code)} is no known model. {Mistakes.SuggestSeveral(code, ModelCatalog.Examples)}");
        }

        return model;
    }

    private static ChannelKind[]? ReadChannels(Section section, ModuleModel? model)
    {
        var setting = OnlyIf(section["channels"], model is null or { Channels: not null }, SlotModels);
        ChannelKind?[] kinds = [.. (setting?.Items(SlotLimit) ?? []).Select(item => item.Choice<ChannelKind>())];
        if (setting is null && model?.Channels is [])
        {
            section.Reject(
                $"{model.Name} does not say what the slots hold. Give the whole code, "
                    + $"such as {ModelCatalog.FamilyOf(model)!.Example}, or add channels: [DO, DI, AO].");
        }

        if (kinds.Length == 0 || kinds.Contains(null))
        {
            return null;
        }

        ChannelKind[] channels = [.. kinds.Select(kind => kind!.Value)];
        if (model?.Channels is [_, ..] coded && !coded.Order().SequenceEqual(channels.Order()))
        {
            setting!.Reject(
                $"{model.Name} has the slots [{string.Join(", ", coded)}]. "
                    + "channels may put them in another order, but not change them.");
        }

        return channels;
    }

    private static Dictionary<string, string> ReadLabels(Section? section, ModuleModel model, ModuleOptions options)
    {
        Dictionary<string, string> labels = [];
        List<string> terminals = section is null ? [] : [.. model.TerminalNames(options)];
        foreach (var label in section?.All ?? [])
        {
            if (terminals.Find(terminal =>
                terminal.Equals(label.Key, StringComparison.OrdinalIgnoreCase)) is not { } terminal)
            {
                label.Reject($"{model.Name} has no terminal {Mistakes.Quote(label.Key)}."
                    + (terminals.Count > 0 ? $" Use {Mistakes.List(terminals)}." : ""));
            }
            else if (label.Caption(FileFormat.LabelLimit) is { } text)
            {
                labels[terminal] = text;
            }
        }

        return labels;
    }

    private PortAddress? ReadOwnPort(Section section)
    {
        var setting = OnlyIf(section["port"], port.Kind == PortKind.ModbusTcp, "a module on a modbus-tcp bus");
        if (setting?.Text() is not { } text)
        {
            return null;
        }

        var own = PortAddress.Parse(text, Path.GetTempPath());
        if (own?.Kind != PortKind.ModbusTcp)
        {
            setting.Reject($"{Mistakes.Quote(text)} is no port for a module. Write it as modbus-tcp://host:502.");
        }

        return own;
    }

    private byte ReadAddress(Setting? setting, ModuleModel? model, Protocol protocol, PortAddress at)
    {
        // On a serial line 0 is the Modbus broadcast, but some devices on Ethernet answer to nothing else.
        var lowest = model is null || protocol == Protocol.Ascii
            || (model.BaudRates.Count == 0 && at.Kind == PortKind.ModbusTcp)
            ? 0
            : 1;
        if (setting?.Integer(lowest, model?.HighestAddress ?? byte.MaxValue) is not { } address)
        {
            return 0;
        }

        var place = (at.Host, at.TcpPort, protocol, address);
        var hasTags = model?.HasTags ?? false;

        // The tags of one device may be divided among several modules.
        if (!addresses.TryAdd(place, (setting.Line, hasTags)) && !(hasTags && addresses[place].HasTags))
        {
            setting.Reject(
                $"Address {address} is taken by the module on line {addresses[place].Line}. Give each module its own.");
        }

        return (byte)address;
    }

    private LineSettings CheckLine(Section section, ModuleModel model, LineSettings line)
    {
        if (port.Kind != PortKind.Serial && line != bus.Station.Line)
        {
            section.Reject(
                "The bridge cannot change line settings over TCP, so this module must use those of its bus, "
                    + $"{bus.Station.Line}.");
        }

        if (model.BaudRates.Count > 0 && !model.BaudRates.Contains(line.BaudRate))
        {
            section.Reject(
                $"{model.Name} cannot run at {line.BaudRate} baud. Set baud to {Mistakes.List(model.BaudRates)}.");
        }

        if (!model.Parities.Contains(line.Parity))
        {
            section.Reject(
                $"{model.Name} has no {Setting.NameOf(line.Parity)} parity. "
                    + $"Set parity to {Mistakes.List(model.Parities.Select(Setting.NameOf))}.");
        }

        var elevenBits = model.WantsElevenBits && port.Kind == PortKind.Serial && line.Parity == Parity.None
            && section["stopBits"] is null && !bus.HasStopBits;
        return elevenBits ? line with { StopBits = 2 } : line;
    }
}
