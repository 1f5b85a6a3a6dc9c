using System.CommandLine;
using System.Net;
using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Ports;
using OpcBridge.Configuration;
using OpcBridge.Core.Access;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Models;
using OpcBridge.Failures;
using OpcBridge.Hosting;
using OpcBridge.Simulation.Lines;

namespace OpcBridge.Commands;

internal static class DemoCommand
{
    public static Command Create()
    {
        var port = new Option<int>("--port")
        {
            Description = "The TCP port to listen on; 0 takes a free one",
            DefaultValueFactory = _ => 4840,
        };
        var command =
            new Command("demo", "Serve five simulated modules on loopback, with no login and no file.") { port };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(port)));
        return command;
    }

    private static async Task RunAsync(int port)
    {
        if (port is < IPEndPoint.MinPort or > IPEndPoint.MaxPort)
        {
            throw new CommandFailure(
                ExitCode.BadInput, $"--port must be from {IPEndPoint.MinPort} to {IPEndPoint.MaxPort}, not {port}.");
        }

        var bus = new BusConfig("Line1", new PortAddress(PortKind.Serial, "the simulated port"),
        [
            Module("Press", "SPD3840", 1) with { Labels = new Dictionary<string, string> { ["DI1"] = "Guard closed" } },
            Module("Valves", "WP8028ADAM", 2),
            Module("Doors", "WJ70", 3),
            Module("Dosing", "XP3018-2A2K4M1", 4),
            Hoist(),
        ]);
        var data = Directory.CreateTempSubdirectory("opcbridge-demo-");
        var server = new ServerConfig
        {
            Endpoint = $"opc.tcp://127.0.0.1:{port}",
            Anonymous = Role.Engineer,
            Data = data.FullName,
        };
        var line = SimulatedPlant.LineFor(bus, TimeProvider.System);
        using var inputs = SimulatedPlant.MoveInputs([line], TimeProvider.System);
        try
        {
            var config = new BridgeConfig(server, [bus])
            {
                Watchdogs = [new WatchdogConfig("Plc", TimeSpan.FromSeconds(2), [Off("DO.DO1"), Off("DO.DO2")])],
                Web = new() { IfTaken = IfTaken.PickAnother },
                Log = new() { Files = 0 },
            };
            var service = new Service(config)
            {
                Port = SimulatedPort.InRealTime(line),
                OnListening = Welcome,
                Companion = DemoController.RunAsync,
            };
            await service.RunAsync();
        }
        finally
        {
            data.Delete(recursive: true);
        }
    }

    private static SafeOutput Off(string output) => new("Line1", "Hoist", output, false);

    private static ModuleConfig Hoist()
    {
        var hoist = Module("Hoist", "SPD3840", 5);
        return hoist with
        {
            Options = hoist.Options with { Interlocks = [["DO1", "DO2"]] },
            Labels = new Dictionary<string, string> { ["DO1"] = "Up", ["DO2"] = "Down", ["DO3"] = "Horn" },
        };
    }

    private static ModuleConfig Module(string name, string code, byte address)
    {
        var model = ModelCatalog.Find(code)!;
        var station =
            new StationSettings(name) { Description = $"{code} at address {address}", Line = new LineSettings(38400) };
        return new ModuleConfig(model, station, new ModuleOptions(address)
        {
            Protocol = model.Protocols[0],
            InputInterval = TimeSpan.FromMilliseconds(100),
        });
    }

    private static void Welcome(string endpoint, string? page) => Console.WriteLine($"""

        Five simulated modules are on Line1: Press, Valves, Doors, Dosing and Hoist.
        Every 15 s a simulated PLC pulses the hoist's horn, starts it and falls silent, which trips a watchdog.

          Connect to  {endpoint}   (security None, anonymous)
          Watch       ns=2;s=Line1.Press.DI.DI1
          Switch      ns=2;s=Line1.Press.DO.DO1
          Look at     {page}

        """);
}
