using System.CommandLine;
using System.Text;
using OpcBridge.Bus.Ports;
using OpcBridge.Commands.Commissioning;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Failures;
using OpcBridge.Import.Ignition;

namespace OpcBridge.Commands;

internal sealed class ImportIgnitionCommand
{
    private readonly Argument<string> file = new("file") { Description = "Tags that Ignition 8 has exported as JSON" };
    private readonly Flag encoding = new("--encoding", "name", "The code page of a file that is not Unicode");
    private readonly Option<bool> keepWritable =
        new("--keep-writable") { Description = "Let clients write the tags that say nothing of readOnly" };
    private readonly Option<string[]> port = PerDevice("--port", "port", $"{PortAddress.Examples}; none skips it");
    private readonly Option<string[]> zeroBased =
        PerDevice("--zero-based", "bool", "Its setting Zero-based Addressing: true or false");
    private readonly Option<string[]> reverseWords =
        PerDevice("--reverse-words", "bool", "Its setting Reverse Word Order: true or false");
    private readonly Option<string[]> reverseStrings =
        PerDevice("--reverse-strings", "bool", "Its setting Reverse String Byte Order: true or false");
    private readonly Option<string[]> address =
        PerDevice("--address", "n", "The unit id of items that name none [default: 0 on modbus-tcp]");
    private readonly Option<string[]> baud = PerDevice("--baud", "rate", "For a serial line [default: 9600]");
    private readonly Option<string[]> parity = PerDevice("--parity", "parity", "none, odd or even [default: none]");
    private readonly Option<string[]> stopBits = PerDevice("--stop-bits", "n", "1 or 2 [default: 1]");
    private readonly HashSet<string> devices = new(StringComparer.OrdinalIgnoreCase);

    private Option<string[]>[] Settings =>
        [port, zeroBased, reverseWords, reverseStrings, address, baud, parity, stopBits];

    public static Command Create()
    {
        var import = new ImportIgnitionCommand();
        var command = new Command("ignition", "Convert an Ignition tag export, with a table of the new NodeIds.")
        {
            import.file, import.encoding, import.keepWritable,
        };
        var output = OutputFile.AddOptions(command, "The configuration to write", required: true);
        Array.ForEach(import.Settings, command.Add);
        command.SetAction(parsed => import.Run(parsed, output(parsed)!));
        return command;
    }

    private static Option<string[]> PerDevice(string name, string value, string description) =>
        new(name) { HelpName = $"[device=]{value}", Description = description };

    private static string? DeviceIn(string setting) => setting.Split('=', 2) is [var device, _] ? device : null;

    private int Run(ParseResult parsed, OutputFile output)
    {
        var path = parsed.GetRequiredValue(file);
        var tablePath = Path.ChangeExtension(output.Path, ".nodeids.csv");
        var mayReplace = parsed.GetValue<bool>("--force");
        if (!mayReplace && Path.Exists(tablePath))
        {
            throw Flag.Bad($"{tablePath} exists. Add --force to replace it.");
        }

        var report = new ImportReport(path, output);
        var converter =
            new IgnitionConverter(device => SettingsOf(parsed, device), parsed.GetValue(keepWritable), report.Notes);
        var text = TextFile.Read(path, report.Mistakes, TextDecoder.ByOption(encoding.Name, parsed.GetValue(encoding)));
        var buses = text is null ? null : converter.Convert(text, report.Mistakes);

        // A misspelt device would silently get the value that is meant for the others.
        var unknown = Settings.SelectMany(option => parsed.GetValue(option) ?? []).Select(DeviceIn)
            .FirstOrDefault(device => device is not null && !devices.Contains(device));
        if (unknown is not null && devices.Count > 0)
        {
            throw Flag.Bad($"No Modbus tag has the device {Mistakes.Quote(unknown)}. "
                + $"Use {Mistakes.List(devices.Select(Mistakes.Quote))}.");
        }

        return report.Finish(buses, () =>
        {
            try
            {
                // Without the byte-order mark, a spreadsheet reads it in the local code page.
                using var table = new StreamWriter(
                    new FileStream(tablePath, mayReplace ? FileMode.Create : FileMode.CreateNew), Encoding.UTF8);
                table.Write(converter.NodeIdTable(buses!));
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                throw new CommandFailure(ExitCode.Failed, $"Cannot write {tablePath}: {e.Message}");
            }

            Console.WriteLine($"Clients need new NodeIds: {tablePath} lists them.");
        });
    }

    private DeviceSettings SettingsOf(ParseResult parsed, string device)
    {
        devices.Add(device);

        // A value for this device wins over one for all devices, and a later one over an earlier.
        string? Text(Option<string[]> option) => (parsed.GetValue(option) ?? [])
            .Where(setting => DeviceIn(setting)?.Equals(device, StringComparison.OrdinalIgnoreCase) != false)
            .OrderBy(setting => DeviceIn(setting) is not null).LastOrDefault()?.Split('=', 2)[^1];
        T? Value<T>(Option<string[]> option, Func<Flag, string, T> read)
            where T : struct => Text(option) is { } text ? read(new Flag(option.Name, "", ""), text) : null;
        bool? Switch(Option<string[]> option) =>
            Value(option, (flag, text) => flag.Choice<bool>(text, [true, false], on => on ? "true" : "false"));
        return new DeviceSettings
        {
            Port = Text(port),
            Baud = Value(baud, (flag, text) => flag.Number(text, 300, 4_000_000)),
            Parity = Value(parity, (flag, text) => flag.Choice(text, Enum.GetValues<Parity>())) is { } chosen
                ? Setting.NameOf(chosen)
                : null,
            StopBits = Value(stopBits, (flag, text) => flag.Number(text, 1, 2)),
            Address = Value(address, (flag, text) => flag.Number(text, 0, 255)),
            ZeroBased = Switch(zeroBased),
            ReverseWords = Switch(reverseWords),
            ReverseStrings = Switch(reverseStrings),
        };
    }
}
