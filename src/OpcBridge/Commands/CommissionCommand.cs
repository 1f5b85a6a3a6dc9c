using System.CommandLine;
using OpcBridge.Bus.Ports;
using OpcBridge.Commands.Commissioning;
using OpcBridge.Configuration.Text;
using OpcBridge.Devices.Commissioning;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Models;
using OpcBridge.Devices.Scanning;
using OpcBridge.Failures;
using OpcBridge.Import.Scans;

namespace OpcBridge.Commands;

internal sealed class CommissionCommand
{
    private readonly PortFlags port = new();
    private readonly Flag model =
        new("--model", "code", $"Such as {Mistakes.List(Models)}") { Required = true };
    private readonly Flag address = new("--address", "n", "The address to give it [default: --from-address]");
    private readonly Flag baud = new("--baud", "rate", "The baud rate to give it [default: --from-baud]");
    private readonly Flag parity = new("--parity", "parity", "none, odd or even [default: --from-parity]");
    private readonly Flag stopBits = new("--stop-bits", "n", "1 or 2 [default: 1]");
    private readonly Flag protocol = new("--protocol", "protocol", "For a WJ70: ascii or modbus [default: ascii]");
    private readonly Option<bool> checksum =
        new("--checksum") { Description = "For a WJ70 in ASCII: switch its checksum on" };
    private readonly Flag fromAddress = new("--from-address", "n", "The address that it has now [default: 1]");
    private readonly Flag fromBaud = new("--from-baud", "rate", "The baud rate that it has now [default: 9600]");
    private readonly Flag fromParity = new("--from-parity", "parity", "The parity that it has now [default: none]");
    private readonly Option<bool> lost =
        new("--lost") { Description = "Its settings are unknown: go straight to INIT, K1, the broadcast or a search" };
    private readonly Option<bool> allowBroadcast = new("--allow-broadcast")
    {
        Description = "For a WP8028ADAM that is alone on the line: send the broadcast, if it is needed, without asking",
    };

    private static IEnumerable<string> Models =>
        ModelCatalog.Scannable.OfType<CommissionableFamily>().Select(family => family.Example);

    public static Command Create()
    {
        var flags = new CommissionCommand();
        var command =
            new Command("commission", "Give a module its address, line settings and protocol, and verify them.")
            {
                flags.model, flags.address, flags.baud, flags.parity, flags.stopBits, flags.protocol, flags.checksum,
                flags.fromAddress, flags.fromBaud, flags.fromParity, flags.lost, flags.allowBroadcast,
            };
        flags.port.AddTo(command);
        command.SetAction(parsed =>
        {
            var (access, _) = flags.port.Read(parsed);
            return Run(access, flags.ReadRequest(parsed, access));
        });
        return command;
    }

    private static int Run(LineAccess access, CommissioningRequest request)
    {
        using var interruption = new Interruption();
        try
        {
            Console.WriteLine($"Taking the {request.Model.Name} to {request.To}.");
            var found = Commissioner.Run(access, request, new ConsoleInstaller(interruption.Token), interruption.Token);
            Console.WriteLine(
                $"Verified: it answers at {request.To}. "
                    + $"On a bus at {LineSettings.Default}, its line under modules: is");
            Console.WriteLine(
                $"  - {ScanFile.Entry(request.Model, found with { At = request.To }, LineSettings.Default)}");
            return ExitCode.Done;
        }
        catch (CommissioningException e)
        {
            throw new CommandFailure(ExitCode.Failed, e.Message);
        }
        catch (OperationCanceledException)
        {
            throw new CommandFailure(
                ExitCode.Failed,
                "Stopped before the result was verified. opcbridge scan shows where the module answers.");
        }
    }

    private CommissioningRequest ReadRequest(ParseResult parsed, LineAccess access)
    {
        var code = parsed.GetRequiredValue(model);
        var chosen = ModelCatalog.Find(code)
            ?? throw Flag.Bad(
                $"{Mistakes.Quote(code)} is no known model. {Mistakes.Suggest(code, ModelCatalog.Examples)}");
        if (ModelCatalog.FamilyOf(chosen) is not CommissionableFamily)
        {
            throw Flag.Bad(
                $"There is no procedure for the model {Mistakes.Quote(code)}. "
                    + "Set such a device up as its manual says.");
        }

        var speaks = protocol.Value(parsed, text => protocol.Choice<Protocol>(text, chosen.Protocols))
            ?? chosen.Protocols[0];
        var dialect = (speaks, parsed.GetValue(checksum)) switch
        {
            (Protocol.Ascii, var sums) => sums ? Dialect.AsciiWithChecksum : Dialect.Ascii,
            (_, false) => Dialect.Modbus,
            _ => throw Flag.Bad(
                $"--checksum is only for {ModelCatalog.NameThose(one => one.Protocols.Contains(Protocol.Ascii))} with "
                    + "--protocol ascii."),
        };

        CommSettings Read(Flag address, Flag baud, Flag parity, CommSettings otherwise, bool hasAddressZero) => new(
            (byte)(address.Value(parsed, text => address.Number(text, hasAddressZero ? 0 : 1, chosen.HighestAddress))
                ?? otherwise.Address),
            new LineSettings(
                baud.Value(parsed, text => baud.Choice(text, chosen.BaudRates)) ?? otherwise.Line.BaudRate,
                parity.Value(parsed, text => parity.Choice<Parity>(text, chosen.Parities)) ?? otherwise.Line.Parity),
            dialect);
        var from = Read(fromAddress, fromBaud, fromParity, new CommSettings(
            1, LineSettings.Default), chosen.Protocols.Contains(Protocol.Ascii));
        var to = Read(address, baud, parity, from, speaks == Protocol.Ascii);
        to = to with
        {
            Line =
            to.Line with { StopBits = stopBits.Value(parsed, text => stopBits.Choice(text, chosen.StopBits)) ?? 1 }
        };

        var mistake = to is { Address: 0, Dialect: Dialect.Modbus }
            ? $"Modbus has no address 0. Add --address, from 1 to {chosen.HighestAddress}."
            : !access.Protocols.Contains(speaks)
                ? "A modbus-tcp port carries only Modbus. Use a serial or an rtu-tcp port."
            : access.Port.IsRemote && to.Line with { StopBits = 1 } != from.Line
                ? "Line settings cannot be changed over TCP. "
                    + "Give those of the serial server as --from-baud and --from-parity."
            : null;
        return mistake is null
            ? new CommissioningRequest(chosen, from, to)
            {
                IsLost = parsed.GetValue(lost),
                MayBroadcast = parsed.GetValue(allowBroadcast),
            }
            : throw Flag.Bad(mistake);
    }
}
