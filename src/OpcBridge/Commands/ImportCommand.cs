using System.CommandLine;
using OpcBridge.Bus.Ports;
using OpcBridge.Commands.Commissioning;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Import;
using OpcBridge.Import.Kepware;

namespace OpcBridge.Commands;

internal sealed class ImportCommand
{
    private readonly Argument<string> file =
        new("file") { Description = "A project saved as JSON, or one device's tags exported as CSV" };
    private readonly Flag encoding = new(
        "--encoding", "name", "The code page of a file that is not Unicode, such as windows-1252 or gbk");
    private readonly Option<bool> watched =
        new("--watched") { Description = "Poll each tag only while a client watches it, as Kepware does" };
    private readonly Flag bus = new("--bus", "name", "For a tag list: the name of the channel");
    private readonly Flag module = new("--module", "name", "For a tag list: the name of the device");
    private readonly Flag port = new("--port", "port", $"For a tag list: {PortAddress.Examples}");
    private readonly Flag address = new("--address", "n", "For a tag list: the ID of the device");
    private readonly Flag baud = new("--baud", "rate", "For a tag list [default: 9600, or 4000000 with modbus-tcp]");
    private readonly Flag parity = new("--parity", "parity", "For a tag list: none, odd or even [default: none]");
    private readonly Flag stopBits = new("--stop-bits", "n", "For a tag list: 1 or 2 [default: 1]");
    private readonly Flag order = new(
        "--order", "order", "For a tag list: ABCD, CDAB, BADC or DCBA [default: CDAB, which is First Word Low]");
    private readonly Flag firstDWord = new(
        "--first-dword",
        "half",
        "For a tag list: the half of a 64-bit value that comes first, low or high [default: low]");
    private readonly Flag firstAddress = new(
        "--first-offset", "n", "For a tag list: the offset of 400001; 1 if Zero-Based Addressing was off [default: 0]");
    private readonly Flag firstBit = new(
        "--first-bit",
        "n",
        "For a tag list: the lowest bit's number; 1 if Zero-Based Bit Addressing was off [default: 0]");
    private readonly Flag maxRead = new("--max-read", "n", "For a tag list: the block size in registers [default: 32]");

    private enum WordOrder
    {
        ABCD,
        CDAB,
        BADC,
        DCBA,
    }

    private enum Half
    {
        Low,
        High,
    }

    private Flag[] NeededForList => [bus, module, port, address];

    private Flag[] OnlyForList =>
        [.. NeededForList, baud, parity, stopBits, order, firstDWord, firstAddress, firstBit, maxRead];

    public static Command Create()
    {
        var import = new ImportCommand();
        var kepware =
            new Command("kepware", "Convert a Kepware project or tag list, so that its clients keep their NodeIds.")
            {
                import.file, import.encoding, import.watched,
            };
        var output = OutputFile.AddOptions(kepware, "The configuration to write", required: true);
        Array.ForEach(import.OnlyForList, kepware.Add);
        kepware.SetAction(parsed => import.Run(parsed, output(parsed)!));
        return new Command("import", "Write a configuration from the files of another server.")
        {
            kepware, ImportIgnitionCommand.Create(), ImportTableCommand.Create(),
        };
    }

    private int Run(ParseResult parsed, OutputFile output)
    {
        var path = parsed.GetRequiredValue(file);
        var report = new ImportReport(path, output);
        var mistakes = report.Mistakes;
        var source = KepwareFile.Read(path, TextDecoder.ByOption(encoding.Name, parsed.GetValue(encoding)), mistakes);
        if (source is null)
        {
            return report.Save(buses: null, yaml: null);
        }

        report.RefuseToReplaceSource();
        var buses = source.Project is { } project
            ? FromProject(parsed, project, report.Notes, mistakes)
            : FromList(parsed, source.List, report.Notes, mistakes);
        var aliases = ProjectAliases.AllIn(source.Project ?? [], report.Notes);
        var yaml = buses is null
            ? null
            : new ConfigDraft(buses, report.Notes, aliases).Finish(Path.GetFileName(path), mistakes);
        return report.Save(buses, yaml);
    }

    private List<Entry>? FromProject(
        ParseResult parsed, List<ProjectNode> project, ImportNotes notes, Mistakes mistakes)
    {
        if (Array.Find(OnlyForList, flag => parsed.GetValue(flag) is not null) is { } needless)
        {
            throw Flag.Bad(
                $"{needless.Name} is only for a tag list. A project holds this itself; to change it, edit the result.");
        }

        return new ProjectConverter(notes, parsed.GetValue(watched)).Convert(project, mistakes);
    }

    private List<Entry>? FromList(ParseResult parsed, string text, ImportNotes notes, Mistakes mistakes)
    {
        if (TagList.Read(text, notes, mistakes) is not { } rows)
        {
            return null;
        }

        var missing = NeededForList.Where(flag => string.IsNullOrWhiteSpace(parsed.GetValue(flag)))
            .Select(flag => flag.Name).ToList();
        if (missing.Count > 0)
        {
            throw Flag.Bad($"A tag list names no channel, device, port or address. Add {string.Join(", ", missing)}.");
        }

        var busName = parsed.GetRequiredValue(bus);
        var moduleName = parsed.GetRequiredValue(module);
        var place = parsed.GetRequiredValue(port);
        var host = DottedAddress.HostIn(place);
        if (DottedAddress.InDecimal(host) is { } plain)
        {
            place = place.Replace($"//{host}", $"//{plain}");
        }

        int? usualBaud =
            place.StartsWith("modbus-tcp:", StringComparison.OrdinalIgnoreCase) ? ProjectConverter.EthernetBaud : null;
        var line = new Entry(0, busName, "modules").With("name", busName).With("port", place)
            .With("baud", baud.Value(parsed, value => baud.Number(value, 300, 4_000_000)) ?? usualBaud)
            .With("parity", parity.Value(parsed, value => parity.Choice(value, Enum.GetValues<Parity>())) is { } chosen
                ? Setting.NameOf(chosen)
                : null)
            .With("stopBits", stopBits.Value(parsed, value => stopBits.Number(value, 1, 2)));
        var device = new Entry(0, $"{busName}.{moduleName}", "tags")
        {
            Comment = parsed.GetValue(order) is null
                ? "a tag list holds no word order, so this is Kepware's default"
                : null,
        };
        device.With("name", moduleName).With("model", "modbus")
            .With("address", address.Value(parsed, value => address.Number(value, 0, 255)));
        line.Items.Add(device);
        var converter = new TagConverter(device, ReadRules(parsed), notes);
        return notes.Try<List<Entry>>(0, device.Path, () =>
        {
            converter.Fill(rows);
            return [line];
        }) ?? [];
    }

    private DeviceRules ReadRules(ParseResult parsed)
    {
        var words = order.Value(parsed, text => order.Choice(text, Enum.GetValues<WordOrder>())) ?? WordOrder.CDAB;
        return new DeviceRules
        {
            FirstWordLow = words is WordOrder.CDAB or WordOrder.DCBA,
            SwapsBytes = words is WordOrder.BADC or WordOrder.DCBA,
            FirstDWordLow =
                firstDWord.Value(parsed, text => firstDWord.Choice(text, Enum.GetValues<Half>())) != Half.High,
            ZeroBased = firstAddress.Value(parsed, text => firstAddress.Number(text, 0, 1)) != 1,
            ZeroBasedBits = firstBit.Value(parsed, text => firstBit.Number(text, 0, 1)) != 1,
            BlockSize = maxRead.Value(parsed, text => maxRead.Number(text, 1, 125)) ?? new DeviceRules().BlockSize,
            PollsOnlyWatched = parsed.GetValue(watched),
        };
    }
}
