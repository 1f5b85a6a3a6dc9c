using System.Globalization;
using System.Text.RegularExpressions;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using static OpcBridge.Import.NotImportableException;

namespace OpcBridge.Import.Kepware;

/// <summary>Turns the Modbus channels of a Kepware project into buses, and their devices into modules.</summary>
public sealed partial class ProjectConverter(ImportNotes notes, bool pollsOnlyWatched)
{
    /// <summary>The highest rate, at which a plan has next to no wire time.</summary>
    public const int EthernetBaud = 4_000_000;

    private const string SerialDriver = "Modbus RTU Serial";
    private const string EthernetDriver = "Modbus TCP/IP Ethernet";
    private const string Serial = "CHANNEL_SERIAL_COMMUNICATIONS_";

    private enum Medium
    {
        ComPort,
        SerialServer,
        Ethernet,
    }

    /// <summary>Null, with a mistake added, if the text is no project.</summary>
    public List<Entry>? Convert(string text, Mistakes mistakes) =>
        ProjectParser.Parse(text, mistakes) is { } roots ? Convert(roots, mistakes) : null;

    /// <inheritdoc cref="Convert(string, Mistakes)"/>
    public List<Entry>? Convert(List<ProjectNode> roots, Mistakes mistakes) =>
        new ProjectOutline(notes).ChannelsOf(roots, mistakes)
            ?.Select(channel => notes.Try(channel.Line, channel.Name, () => ToBus(channel))).OfType<Entry>().ToList();

    private static Medium MediumOf(ProjectNode channel)
    {
        var driver = channel["MULTIPLE_TYPES_DEVICE_DRIVER"] ?? "";
        if (driver.Equals(EthernetDriver, StringComparison.OrdinalIgnoreCase))
        {
            return Medium.Ethernet;
        }

        Require(
            driver.Equals(SerialDriver, StringComparison.OrdinalIgnoreCase),
            $"Its driver is {Mistakes.Quote(driver)}, not {SerialDriver} or {EthernetDriver}. "
            + $"It has {channel.All("devices").Sum(device => device.TagCount)} tags.");
        return channel.Integer(Serial + "PHYSICAL_MEDIUM") switch
        {
            null or 1 => Medium.ComPort,
            3 => Medium.SerialServer,
            _ => throw new NotImportableException(
                "Its physical medium is neither a COM port nor Ethernet encapsulation."),
        };
    }

    private static (string Port, int Address) Locate(ProjectNode channel, ProjectNode device, Medium medium)
    {
        var id = device["DEVICE_ID_STRING"] ?? "";
        if (medium == Medium.Ethernet)
        {
            var match = EthernetId().Match(id);
            Require(match.Success, $"Its ID {Mistakes.Quote(id)} is not of the form <10.0.0.5>.1.");
            Require(
                device.Integer("DEVICE_ETHERNET_IP_PROTOCOL") is null or 1,
                "It is reached by UDP, and OpcBridge speaks TCP.");
            var port = device.Integer("DEVICE_ETHERNET_PORT_NUMBER") ?? 502;
            return (
                $"modbus-tcp://{HostOf(match.Groups[1].Value)}:{port}",
                int.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture));
        }

        // The ID as a string is in the format that the user chose, which may be octal or hex.
        var address = device.Integer("DEVICE_ID_DECIMAL") ?? device.Integer("DEVICE_ID_STRING")
            ?? throw new NotImportableException("It has no ID.");
        var hasTcpFrames = device.Flag("DEVICE_MODBUS_TCP_FRAMING") ?? false;
        if (medium == Medium.ComPort)
        {
            Require(!hasTcpFrames, "It uses Modbus TCP framing on a COM port, which OpcBridge lacks.");
            var number = channel.Integer(Serial + "COM_ID")
                ?? throw new NotImportableException("Its channel names no COM port.");
            return ($"COM{number}", address);
        }

        Require(
            device.Integer("DEVICE_ETHERNET_COMMUNICATIONS_PROTOCOL") is null or 1,
            "It is reached by UDP, and OpcBridge speaks TCP.");
        const string Ethernet = "DEVICE_ETHERNET_COMMUNICATIONS_";
        var scheme = hasTcpFrames ? "modbus-tcp" : "rtu-tcp";
        var host = HostOf(device[Ethernet + "IP"] ?? "");
        return ($"{scheme}://{host}:{device.Integer(Ethernet + "PORT") ?? 2101}", address);
    }

    private static string HostOf(string host)
    {
        if (!DottedAddress.IsNumeric(host))
        {
            return host;
        }

        return DottedAddress.InDecimal(host)
            ?? throw new NotImportableException($"Its host {Mistakes.Quote(host)} is not four numbers up to 255.");
    }

    // <host>.unit, or five numbers without the brackets. 10.0.0.5 alone is not the unit 5 of the host 10.0.0.
    [GeneratedRegex(@"^<?([A-Za-z0-9._-]+)>?\.([0-9]{1,3})$(?<=^<.*|^(?:[0-9]+\.){4}[0-9]+)")]
    private static partial Regex EthernetId();

    private Entry ToBus(ProjectNode channel)
    {
        var medium = MediumOf(channel);
        Require(
            medium != Medium.ComPort || channel.Integer(Serial + "DATA_BITS") is null or 8,
            "Modbus RTU needs 8 data bits, and it has another number.");
        var bus = new Entry(channel.Line, channel.Name, "modules") { Comment = channel.Description };
        string? busPort = null;
        HashSet<(string Port, int Address)> units = [];
        foreach (var device in channel.All("devices"))
        {
            var path = $"{channel.Name}.{device.Name}";
            notes.Try(device.Line, path, () =>
            {
                var (port, address) = Locate(channel, device, medium);
                var ownPort = (busPort ?? port) == port ? null : port;
                Require(
                    ownPort is null || (IsModbusTcp(port) && IsModbusTcp(busPort!)),
                    $"It is at {port}, but its bus is at {busPort}. It needs a bus of its own.");
                var module = new Entry(device.Line, path, "tags") { Comment = device.Description };
                module.With("name", device.Name).With("model", "modbus").With("port", ownPort).With("address", address);
                new DeviceConverter(device, module, notes, pollsOnlyWatched).Fill();
                busPort ??= port;
                units.Add((port, address));
                bus.Items.Add(module);
                return module;
            });
        }

        Require(channel.All("devices").Count > 0, $"It has no devices. {ProjectOutline.Serialize}");
        Require(bus.Items.Count > 0, "It has no device that can be carried over.");
        bus.With("name", channel.Name).With("port", busPort);
        if (medium == Medium.ComPort)
        {
            AddLine(bus, channel);
        }
        else if (medium == Medium.Ethernet)
        {
            bus.With("baud", EthernetBaud);
            foreach (var (port, count) in units.CountBy(unit => unit.Port).Where(host => host.Value > 1))
            {
                notes.Note(
                    bus.Line,
                    bus.Path,
                    $"{count} units share {port}. If that is a gateway, set baud to that of its serial line.");
            }
        }

        return bus;

        static bool IsModbusTcp(string port) => port.StartsWith("modbus-tcp:", StringComparison.Ordinal);
    }

    private void AddLine(Entry bus, ProjectNode channel)
    {
        var parity = channel.Integer(Serial + "PARITY") switch
        {
            null or 'N' => "none",
            'E' => "even",
            'O' => "odd",
            var code =>
                throw new NotImportableException($"Its parity has the code {code}, which is not that of N, E or O."),
        };
        bus.With("baud", channel.Integer(Serial + "BAUD_RATE")).With("parity", parity)
            .With("stopBits", channel.Integer(Serial + "STOP_BITS"));
        if (channel.Integer(Serial + "FLOW_CONTROL") is not (null or 0))
        {
            notes.Note(
                bus.Line,
                bus.Path,
                "Its flow control is not carried over. If RTS switches the adapter's direction, set rs485.");
        }
    }
}
