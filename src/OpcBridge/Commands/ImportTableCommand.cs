using System.CommandLine;
using OpcBridge.Commands.Commissioning;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Import;
using OpcBridge.Import.Tables;

namespace OpcBridge.Commands;

internal sealed class ImportTableCommand
{
    private readonly Argument<string> file = new("file") { Description = "A register list, as CSV or XLSX" };
    private readonly Flag port = new("--port", "port", PortAddress.Examples) { Required = true };
    private readonly Flag address = new("--address", "n", "The unit id of the device") { Required = true };
    private readonly Flag bus = new("--bus", "name", "The name of the bus [default: Line1]");
    private readonly Flag module = new("--module", "name", "The name of the device [default: Device]");
    private readonly Flag baud = new("--baud", "rate", "For a serial line [default: 9600]");
    private readonly Flag parity = new("--parity", "parity", "none, odd or even [default: none]");
    private readonly Flag stopBits = new("--stop-bits", "n", "1 or 2 [default: 1]");
    private readonly Flag encoding = new("--encoding", "name", "The code page of a CSV file that is not Unicode");
    private readonly Flag sheet = new("--sheet", "name", "The worksheet that holds the list");
    private readonly Flag addresses = new("--addresses", "form", "decimal, hex, or reference for such as 40001");
    private readonly Flag firstAddress = new("--first-address", "n", "The list's address of offset 0: 0 or 1");
    private readonly Flag table = new("--table", "table", "For rows that name none: holding, input, coil or discrete");
    private readonly Flag order = new("--order", "order", "ABCD (high word first), CDAB, BADC or DCBA");
    private readonly Flag scale = new("--scale", "meaning", "multiply, divide, exponent or decimals");
    private readonly Option<string[]> types = new("--type")
    {
        HelpName = "[word=]type",
        Description = "What a word of the list means, such as INT=int16; without one, an empty cell",
    };
    private readonly Dictionary<TableColumn, Flag> columns = Enum.GetValues<TableColumn>().ToDictionary(
        column => column,
        column => new Flag($"--{column}-column".ToLowerInvariant(), "heading", "The heading of that column, or none"));

    public static Command Create()
    {
        var import = new ImportTableCommand();
        var command = new Command("table", "Convert the register list that comes with a device.") { import.file };
        var output = OutputFile.AddOptions(command, "The configuration to write", required: true);
        Option[] options =
        [
            import.port, import.address, import.bus, import.module, import.baud, import.parity, import.stopBits,
            import.encoding, import.sheet, import.addresses, import.firstAddress, import.table, import.order,
            import.scale, import.types, .. import.columns.Values,
        ];
        Array.ForEach(options, command.Add);
        command.SetAction(parsed => import.Run(parsed, output(parsed)!));
        return command;
    }

    private static string? Word(ParseResult parsed, Flag flag, params string[] choices) =>
        parsed.GetValue(flag) is { } text ? flag.Choice(text, choices, choice => choice) : null;

    private int Run(ParseResult parsed, OutputFile output)
    {
        var path = parsed.GetRequiredValue(file);
        var options = ReadOptions(parsed);
        var busName = parsed.GetValue(bus) ?? "Line1";
        var moduleName = parsed.GetValue(module) ?? "Device";
        var line = new Entry(0, busName, "modules").With("name", busName).With("port", parsed.GetValue(port))
            .With("baud", baud.Value(parsed, text => baud.Number(text, 300, 4_000_000)))
            .With("parity", Word(parsed, parity, "none", "odd", "even"))
            .With("stopBits", stopBits.Value(parsed, text => stopBits.Number(text, 1, 2)));
        var device = new Entry(0, $"{busName}.{moduleName}", "tags").With("name", moduleName).With("model", "modbus")
            .With("address", address.Value(parsed, text => address.Number(text, 0, 255)));
        line.Items.Add(device);

        var report = new ImportReport(path, output);
        var decoder = TextDecoder.ByOption(encoding.Name, parsed.GetValue(encoding));
        var list = Sheet.Read(path, decoder, options, report.Mistakes);
        if (list is null || !new TableConverter(options, report.Notes, report.Mistakes).Fill(device, list))
        {
            return report.Finish(buses: null);
        }

        return report.Finish(device.TagCount == 0 ? [] : [line]);
    }

    private TableOptions ReadOptions(ParseResult parsed)
    {
        Dictionary<string, string> words = new(StringComparer.OrdinalIgnoreCase);
        foreach (var parts in (parsed.GetValue(types) ?? []).Select(setting => setting.Split('=', 2)))
        {
            words[parts is [var word, _] ? word : ""] =
                new Flag(types.Name, "", "").Choice(parts[^1], CellWords.Types, type => type);
        }

        return new TableOptions
        {
            Headings = columns.Where(column => parsed.GetValue(column.Value) is not null)
                .ToDictionary(column => column.Key, column => parsed.GetRequiredValue(column.Value)),
            Types = words,
            Sheet = parsed.GetValue(sheet),
            Addresses = addresses.Value(parsed, text => addresses.Choice(text, Enum.GetValues<AddressForm>())),
            FirstAddress = firstAddress.Value(parsed, text => firstAddress.Number(text, 0, 1)),
            Table = Word(parsed, table, "holding", "input", "coil", "discrete"),
            Order = Word(parsed, order, "ABCD", "CDAB", "BADC", "DCBA"),
            Scale = scale.Value(parsed, text => scale.Choice(text, Enum.GetValues<ScaleMeaning>())),
        };
    }
}
