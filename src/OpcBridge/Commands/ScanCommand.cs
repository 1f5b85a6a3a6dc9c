using System.CommandLine;
using System.Text;
using OpcBridge.Bus.Ports;
using OpcBridge.Commands.Commissioning;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Models;
using OpcBridge.Devices.Scanning;
using OpcBridge.Failures;
using OpcBridge.Import.Scans;

namespace OpcBridge.Commands;

internal sealed class ScanCommand
{
    private readonly PortFlags port = new();
    private readonly Flag baud = new(
        "--baud", "list", "The baud rates to try, such as 9600,19200 [default: all that a known model has]");
    private readonly Flag parity = new("--parity", "list", "The parities to try [default: none,even,odd]");
    private readonly Flag addresses = new(
        "--addresses", "list", "The addresses to try, such as 1-16,100 [default: 0-16]");
    private readonly Flag protocol = new("--protocol", "list", "The protocols to try [default: modbus,ascii]");

    public static Command Create()
    {
        var scan = new ScanCommand();
        var command =
            new Command("scan", "Find and identify the modules on a line, by reads alone, and write a configuration.")
            {
                scan.baud, scan.parity, scan.addresses, scan.protocol,
            };
        scan.port.AddTo(command);
        var output = OutputFile.AddOptions(
            command, "The configuration to write [default: it is printed]", required: false);
        command.SetAction(parsed =>
        {
            var (access, rs485) = scan.port.Read(parsed);
            return Run(access, rs485, scan.ReadPlan(parsed, access), output(parsed));
        });
        return command;
    }

    private static int Run(LineAccess access, Rs485Mode rs485, ScanPlan plan, OutputFile? file)
    {
        using var interruption = new Interruption();
        using var scanner = new Scanner(access);
        List<string> remarks = [];
        PortException? failure = null;
        try
        {
            ScanDisplay.Show(scanner, scanner.Scan(plan, interruption.Token));
        }
        catch (PortException e) when (scanner.Findings.Count > 0)
        {
            failure = e;
        }

        if (failure is not null || interruption.Token.IsCancellationRequested)
        {
            remarks.Add("The scan was stopped before its end, so there may be more modules.");
        }

        if (scanner.NoisyLines.Count > 0)
        {
            remarks.Add(
                $"Noise at {string.Join(", ", scanner.NoisyLines)} may hide modules. "
                    + "Check for a second master, the wiring and the bias resistors.");
        }

        remarks.ForEach(Console.WriteLine);
        var text = ScanFile.Write(access.Port.Name, rs485, scanner.Findings, remarks);
        if (text is not null)
        {
            Deliver(text, file);
        }

        var advice = scanner.Findings.Count > 0
            ? ""
            : " Check the power and the wiring, or try --addresses 0-255 and a longer --timeout-ms.";
        return failure is null && text is not null
            ? ExitCode.Done
            : throw new CommandFailure(
                ExitCode.Failed,
                failure?.Message ?? $"No module of a known model was found, so there is no configuration.{advice}");
    }

    private static void Deliver(string text, OutputFile? file)
    {
        if (file is null)
        {
            Console.Write($"\n{text}");
            return;
        }

        try
        {
            file.Save(Encoding.UTF8.GetBytes(text));
            Console.WriteLine($"Wrote {file.Path}. Read its comments, then try: opcbridge check --config {file.Path}");
        }
        catch (CommandFailure)
        {
            // The scan may have taken minutes, which a full disk must not waste.
            Deliver(text, null);
            throw;
        }
    }

    private ScanPlan ReadPlan(ParseResult parsed, LineAccess access)
    {
        var all = access.Port.IsRemote
            ? new ScanPlan(ModelCatalog.Scannable)
            {
                BaudRates = [LineSettings.Default.BaudRate],
                Parities = [Parity.None],
            }
            : new ScanPlan(ModelCatalog.Scannable);
        var plan = new ScanPlan(ModelCatalog.Scannable)
        {
            BaudRates = baud.List(parsed, text => baud.Number(text, 300, 4_000_000)) ?? all.BaudRates,
            Parities = parity.List(parsed, text => parity.Choice(text, Enum.GetValues<Parity>())) ?? all.Parities,
            Addresses = addresses.List(parsed, ReadRange)?.SelectMany(range => range).ToArray() ?? all.Addresses,
            Protocols = protocol.List(parsed, text => protocol.Choice<Protocol>(text, access.Protocols))
                ?? access.Protocols,
        };
        if (access.Port.IsRemote && plan.BaudRates.Count * plan.Parities.Count > 1)
        {
            throw Flag.Bad(
                "Line settings cannot be changed over TCP. "
                    + "Give the one --baud and the one --parity that the serial server is set to.");
        }

        return plan.Tries.Any()
            ? plan
            : throw Flag.Bad(
                "That leaves nothing to try: Modbus has no address 0, "
                    + "and ASCII only 2400 to 38400 baud without parity.");
    }

    private IEnumerable<byte> ReadRange(string text)
    {
        var (first, last) = addresses.Range(text, byte.MaxValue);
        return Enumerable.Range(first, last - first + 1).Select(address => (byte)address);
    }
}
