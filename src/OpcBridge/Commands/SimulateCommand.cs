using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using OpcBridge.Configuration;
using OpcBridge.Failures;
using OpcBridge.Hosting;
using OpcBridge.Plant.Sources.Modules.Lines;
using OpcBridge.Simulation.Hosting;
using OpcBridge.Simulation.Lines;

namespace OpcBridge.Commands;

internal static class SimulateCommand
{
    public static Command Create()
    {
        var config = new ConfigOption();
        var listen = new Option<string>("--listen")
        {
            Description = "The IP address on which the file's TCP ports are offered",
            HelpName = "address",
            DefaultValueFactory = _ => IPAddress.Loopback.ToString(),
        };
        var lenient = new Option<bool>("--lenient")
        {
            Description = "Answer a master that does not keep the silence between frames",
        };
        var command = new Command(
            "simulate", "Play the modules of a configuration on pseudo-terminals or TCP ports, for any master.")
        {
            config, listen, lenient,
        };
        command.SetAction((parsed, _) => RunAsync(
            config.Load(parsed),
            IPAddress.TryParse(parsed.GetValue(listen), out var address)
                ? address
                : throw new CommandFailure(
                    ExitCode.BadInput, "--listen takes an IP address, such as 127.0.0.1 or 0.0.0.0."),
            parsed.GetValue(lenient)));
        return command;
    }

    private static async Task<int> RunAsync(BridgeConfig config, IPAddress address, bool lenient)
    {
        var buses = OnePerPort(config.Buses);
        List<SimulatedLine> lines = [.. buses.Select(bus => SimulatedPlant.LineFor(bus, TimeProvider.System))];
        lines.ForEach(line => line.EnforcesSilence = !lenient);
        List<LineHost> hosts = [];
        try
        {
            using var inputs = SimulatedPlant.MoveInputs(lines, TimeProvider.System);
            await ServiceHost.RunAsync(stopping =>
            {
                foreach (var (bus, line) in buses.Zip(lines))
                {
                    hosts.Add(Offer(bus, line, address));
                    Console.WriteLine($"{bus.Name} is played on {hosts[^1].Port}");
                }

                Console.WriteLine("The inputs move twice a second. Ctrl-C stops it.");
                return stopping.WhenCancelled();
            });
        }
        finally
        {
            hosts.ForEach(host => host.Dispose());
        }

        foreach (var (bus, line) in buses.Zip(lines).Where(played => played.Second.SilenceViolations > 0))
        {
            Console.WriteLine(
                $"{bus.Name}: {line.SilenceViolations} requests broke the silence between "
                    + $"frames{(lenient ? "" : ", and were ignored")}.");
        }

        return ExitCode.Done;
    }

    /// <summary>Joins the buses that share a port. A device that several name has the tags of all.</summary>
    private static List<BusConfig> OnePerPort(IReadOnlyList<BusConfig> buses)
    {
        var hosts = new HostTable(buses.Select(bus => bus.Port), resolve: null);
        return
        [
            .. from bus in buses
               group bus by buses.First(other => hosts.AreSame(other.Port, bus.Port)) into sharing
               let devices = sharing.SelectMany(bus => bus.Modules)
                   .GroupBy(module => (module.Options.Protocol, module.Options.Address))
               select sharing.Key with { Modules = [.. devices.Select(Join)] },
        ];

        static ModuleConfig Join(IEnumerable<ModuleConfig> same)
        {
            var (first, tags) = (same.First(), same.SelectMany(module => module.Options.Profile?.Tags ?? []));
            return first.Options.Profile is { } profile
                ? first with { Options = first.Options with { Profile = profile with { Tags = [.. tags] } } }
                : first;
        }
    }

    private static LineHost Offer(BusConfig bus, SimulatedLine line, IPAddress address)
    {
        var (settings, endpoint) = (bus.Modules[0].Station.Line, new IPEndPoint(address, bus.Port.TcpPort));
        try
        {
            return bus.Port.Kind switch
            {
                PortKind.RtuTcp => new SerialServerHost(line, settings, endpoint),
                PortKind.ModbusTcp => new ModbusGatewayHost(line, settings, endpoint),
                _ when OperatingSystem.IsLinux() => new PseudoTerminalHost(line, LinkFor(bus.Port.Text)),
                _ => throw new CommandFailure(
                    ExitCode.BadInput,
                    $"{bus.Name}: only Linux has pseudo-terminals. Use port: rtu-tcp://127.0.0.1:4001."),
            };
        }
        catch (Exception e) when (e is SocketException or IOException or UnauthorizedAccessException)
        {
            throw new CommandFailure(
                ExitCode.Failed,
                $"{bus.Name} cannot be played on {(bus.Port.Kind == PortKind.Serial ? bus.Port.Text : endpoint)}: "
                    + $"{e.Message}");
        }
    }

    /// <summary>
    /// The configured path, so that `run` works with the same file; but never one that a real device has or may get.
    /// </summary>
    private static string? LinkFor(string path)
    {
        if (!Path.IsPathRooted(path) || path.StartsWith("/dev/", StringComparison.Ordinal))
        {
            return null;
        }

        // A simulator that was killed leaves its link behind.
        if (new FileInfo(path).LinkTarget is { } target && target.StartsWith("/dev/pts/", StringComparison.Ordinal)
            && !Path.Exists(target))
        {
            File.Delete(path);
        }

        return path;
    }
}
