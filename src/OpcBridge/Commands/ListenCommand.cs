using System.CommandLine;
using System.Text;
using OpcBridge.Bus.Ports;
using OpcBridge.Commands.Commissioning;
using OpcBridge.Commands.Listening;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Listening;
using OpcBridge.Failures;

namespace OpcBridge.Commands;

internal sealed class ListenCommand
{
    private readonly Flag port =
        new("--port", "port", "The line: /dev/ttyUSB0, COM3 or rtu-tcp://host:4001") { Required = true };
    private readonly Flag seconds = new(
        "--seconds", "n", "How long to listen, unless Ctrl-C comes first [default: 60]");
    private readonly LineFlags line = new();

    public static Command Create()
    {
        var listen = new ListenCommand();
        var command = new Command("listen", "Overhear another master, and write the configuration that polls the same.")
        {
            listen.port, listen.seconds,
        };
        listen.line.AddTo(command);
        var output = OutputFile.AddOptions(command, "The configuration to write", required: true);
        command.SetAction(parsed => listen.Run(parsed, output(parsed)!));
        return command;
    }

    /// <returns>The failure of the port that has ended it, if any.</returns>
    private static string? Overhear(IReceiver receiver, TrafficDecoder decoder, TimeSpan length)
    {
        using var interruption = new Interruption();
        var (buffer, time) = (new byte[4096], TimeProvider.System);
        try
        {
            for (var end = time.Monotonic() + length;
                time.Monotonic() < end && !interruption.Token.IsCancellationRequested;)
            {
                var count = receiver.Read(buffer, TimeSpan.FromMilliseconds(100));
                decoder.Take(buffer.AsSpan(0, count), time.Monotonic());
            }
        }
        catch (PortException e)
        {
            return e.Message;
        }

        return null;
    }

    private int Run(ParseResult parsed, OutputFile output)
    {
        var text = parsed.GetRequiredValue(port);
        if ((string.IsNullOrWhiteSpace(text) ? null : PortAddress.Parse(text, Environment.CurrentDirectory))
            is not { Kind: not PortKind.ModbusTcp } address)
        {
            throw Flag.Bad(
                $"{Mistakes.Quote(text)} is no port to listen on. Use a serial port, or rtu-tcp://host:4001.");
        }

        var (settings, length) =
            (line.Read(parsed), seconds.Value(parsed, value => seconds.Number(value, 1, 86_400)) ?? 60);
        var survey = new TrafficSurvey();
        var decoder = new TrafficDecoder(survey.Add);
        using var receiver = address.ToSource(BusConfig.DefaultDriver, Rs485Mode.Off).OpenReceiver(settings);
        Console.WriteLine($"Listening to {address.Text} at {settings} for {length} s. Ctrl-C ends it sooner.");
        var failure = Overhear(receiver, decoder, TimeSpan.FromSeconds(length));
        SurveyFile.Report(survey).ToList().ForEach(Console.WriteLine);
        Console.WriteLine(
            $"Requests: {survey.Requests.Sum(seen => (long)seen.Count)}. Bytes of no frame: {decoder.SkippedBytes}."
                + (survey.IsFull ? $" Only the first {TrafficSurvey.Limit} different requests were kept." : ""));
        if (SurveyFile.Write(survey, address.Text, settings) is { } file)
        {
            output.Save(Encoding.UTF8.GetBytes(file));
            Console.WriteLine(
                $"Wrote {output.Path}. Read its comments, then try: opcbridge check --config {output.Path}");
        }
        else
        {
            failure ??= "No Modbus read with its reply was heard, so there is no configuration. "
                + (decoder.SkippedBytes > 0
                    ? "Check --baud and --parity, and A against B."
                    : "Check that a master is polling.");
        }

        return failure is null ? ExitCode.Done : throw new CommandFailure(ExitCode.Failed, failure);
    }
}
