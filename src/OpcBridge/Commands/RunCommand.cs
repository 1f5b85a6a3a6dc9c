using System.CommandLine;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Core.Files;
using OpcBridge.Failures;
using OpcBridge.Hosting;

namespace OpcBridge.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var config = new ConfigOption();
        var trace = new Option<string[]>("--trace")
        {
            Description = "Log each frame of a bus (Line1) or a module (Line1.Press)",
            HelpName = "name",
        };
        var command = new Command("run", "Serve the modules of a configuration, and follow changes to its file.")
        {
            config,
            trace,
        };
        command.SetAction((parsed, _) =>
        {
            StartUpMemory.Begin();
            var files = new FilesRead();
            var loaded = config.Load(parsed, files);
            var traced = parsed.GetValue(trace) ?? [];
            RequireKnown(loaded, traced);
            var service = new Service(loaded)
            {
                Path = parsed.GetValue(config),
                Files = files,
                Adjust = read => WithTrace(read, traced),
            };
            return service.RunAsync();
        });
        return command;
    }

    private static void RequireKnown(BridgeConfig config, string[] traced)
    {
        List<string> names = [.. config.Buses.SelectMany(
            bus => bus.Modules.Select(module => $"{bus.Name}.{module.Name}").Prepend(bus.Name)).Distinct()];
        if (traced.Except(names).FirstOrDefault() is { } unknown)
        {
            throw new CommandFailure(
                ExitCode.BadInput,
                $"--trace: {Mistakes.Quote(unknown)} is no bus or module. {Mistakes.Suggest(unknown, names)}");
        }
    }

    private static BridgeConfig WithTrace(BridgeConfig config, string[] traced)
    {
        ModuleConfig Traced(BusConfig bus, ModuleConfig module) =>
            traced.Contains(bus.Name) || traced.Contains($"{bus.Name}.{module.Name}")
                ? module with { Station = module.Station with { Trace = true } }
                : module;
        return config with
        {
            Buses = [.. config.Buses.Select(bus =>
            bus with { Modules = [.. bus.Modules.Select(module => Traced(bus, module))] })]
        };
    }
}
