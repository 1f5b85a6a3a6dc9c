using System.Globalization;
using System.Text.RegularExpressions;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Kepware;

/// <summary>Turns the Modbus channels of a Kepware project into buses, and their devices into modules.</summary>
public sealed partial class ProjectConverter(ImportNotes remarks, bool pollsOnlyWatched)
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
        new ProjectOutline(remarks).ChannelsOf(roots, mistakes)
            ?.Select(channel => remarks.Try(channel.Line, channel.Name, () => ToBus(channel))).OfType<Entry>().ToList();

    private static void Require(bool condition, string reason)
    {
        if (!condition)
        {
            throw new NotImportableException(reason);
        }
    }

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
        var (scheme, host) = (hasTcpFrames ? "modbus-tcp" : "rtu-tcp", HostOf(device[Ethernet + "IP"] ?? ""));
        return ($"{scheme}://{host}:{device.Integer(Ethernet + "PORT") ?? 2101}", address);
    }

    private static string HostOf(string host) => !DottedAddress.IsNumeric(host) ? host
        : DottedAddress.InDecimal(host)
            ?? throw new NotImportableException($"Its host {Mistakes.Quote(host)} is not four numbers up to 255.");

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
            remarks.Try(device.Line, path, () =>
            {
                var (port, address) = Locate(channel, device, medium);
                var ownPort = (busPort ?? port) == port ? null : port;
                Require(
                    ownPort is null || (IsModbusTcp(port) && IsModbusTcp(busPort!)),
                    $"It is at {port}, but its bus is at {busPort}. It needs a bus of its own.");
                var module = new Entry(device.Line, path, "tags") { Comment = device.Description };
                Fill(
                    module.With("name", device.Name).With("model", "modbus").With("port", ownPort).With(
                        "address", address), device);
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
                remarks.Note(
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
        bus.With("baud", channel.Integer(Serial + "BAUD_RATE")).With("parity", parity).With(
            "stopBits", channel.Integer(Serial + "STOP_BITS"));
        if (channel.Integer(Serial + "FLOW_CONTROL") is not (null or 0))
        {
            remarks.Note(
                bus.Line,
                bus.Path,
                "Its flow control is not carried over. If RTS switches the adapter's direction, set rs485.");
        }
    }

    private void Fill(Entry module, ProjectNode device)
    {
        Require(
            device.Integer("DEVICE_MODEL") is null or 0,
            "Its model is not plain Modbus, and has addresses of its own.");
        Require(
            device.Flag("DEVICE_DATA_COLLECTION") ?? true,
            "Its data collection is disabled. Enable it in Kepware to import it.");
        Require(
            device.Flag("DEVICE_SIMULATED") != true, "It is simulated, and here its writes would reach a real device.");

        int? Within(string what, int? value, int lowest, int highest)
        {
            if (value < lowest || value > highest)
            {
                remarks.Note(
                    module.Line,
                    module.Path,
                    $"Its {what} would be {value}, and is brought within {lowest} to {highest}.");
            }

            return value is { } given ? Math.Clamp(given, lowest, highest) : null;
        }

        (int Code, bool IsUsed)[] functions =
        [
            (5, device.Flag("DEVICE_MODBUS_FUNCTION_05") ?? true),
            (6, device.Flag("DEVICE_MODBUS_FUNCTION_06") ?? true),
            (15, true),
            (16, true),
            (22, device.Flag("DEVICE_HOLDING_REGISTER_BIT_MASK_WRITES") ?? false),
        ];
        int[] codes = [.. functions.Where(function => function.IsUsed).Select(function => function.Code)];
        module.With("timeoutMs", Within("timeoutMs", device.Integer("DEVICE_REQUEST_TIMEOUT_MILLISECONDS"), 5, 10_000))
            .With("retries", Within("retries", device.Integer("DEVICE_RETRY_ATTEMPTS") - 1, 0, 10))
            .With(
                "gapMs",
                Within("gapMs", device.Integer("DEVICE_INTER_REQUEST_DELAY_MILLISECONDS"), 0, 1000) is > 0 and var gap
                    ? gap
                    : null)
            .With("writeFunctions", codes is [5, 6, 15, 16] ? null : codes);

        var (tags, rules) = (new ProjectTags(device), RulesOf(device));
        new TagConverter(module, rules, remarks).Fill(tags.Rows, tags.GroupDescriptions);
        tags.EmptyGroups.ForEach(group =>
            remarks.LeaveOut(group.Line, $"{module.Path}.{group.Name}", "It has no tags."));
        foreach (var key in (string[])["DEVICE_LEADING_BYTES", "DEVICE_TRAILING_BYTES"])
        {
            if (device.Integer(key) is not (null or 0) and var count)
            {
                remarks.Note(module.Line, module.Path, $"Its {key} of {count} is not carried over, so reads may fail.");
            }
        }

        if (rules.ModiconBits)
        {
            remarks.Note(
                module.Line,
                module.Path,
                "Its Modicon bit order is applied to the bits of registers, and not to whole registers.");
        }
    }

    private DeviceRules RulesOf(ProjectNode device)
    {
        const int NoFasterThanRate = 1, AllAtRate = 2, OnDemand = 3;
        var (usual, scanMode) = (new DeviceRules(), device.Integer("DEVICE_SCAN_MODE"));
        return new DeviceRules
        {
            ZeroBased = device.Flag("DEVICE_ZERO_BASED_ADDRESSING") ?? usual.ZeroBased,
            ZeroBasedBits = device.Flag("DEVICE_ZERO_BASED_BIT_ADDRESSING") ?? usual.ZeroBasedBits,
            ModiconBits = device.Flag("DEVICE_MODICON_BIT_ORDER") ?? usual.ModiconBits,
            SwapsBytes = !device.Flag("DEVICE_MODBUS_BYTE_ORDER") ?? usual.SwapsBytes,
            FirstWordLow = device.Flag("DEVICE_FIRST_WORD_LOW") ?? usual.FirstWordLow,
            FirstDWordLow = device.Flag("DEVICE_FIRST_DWORD_LOW") ?? usual.FirstDWordLow,
            LongsAreDecimal = device.Flag("DEVICE_TREAT_LONGS_AS_DOUBLE_PRECISION_UNSIGNED_DECIMAL")
                ?? usual.LongsAreDecimal,
            BlockSize =
                new[] { device.Integer("DEVICE_HOLDING_REGISTERS"), device.Integer("DEVICE_INTERNAL_REGISTERS") }.Min()
                    ?? usual.BlockSize,
            ScanRate = scanMode is NoFasterThanRate or AllAtRate ? device.Integer("DEVICE_SCAN_MODE_RATE_MS") : null,
            PollsOnlyWatched = pollsOnlyWatched || scanMode == OnDemand,
        };
    }
}
