using System.CommandLine;
using Microsoft.Extensions.Logging.Abstractions;
using OpcBridge.Commands.Checking;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Failures;
using OpcBridge.Hosting;
using OpcBridge.Plant;
using OpcBridge.Plant.Sources.Modules;
using OpcBridge.Plant.Sources.Modules.Moves;
using OpcBridge.Plant.Sources.Modules.OutOfService;

namespace OpcBridge.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var config = new ConfigOption();
        var json = new Option<bool>("--json") { Description = "Print the result, or the mistakes, as JSON" };
        var quiet = new Option<bool>("--quiet") { Description = "Print only the mistakes" };
        var command = new Command(
            "check", "Validate a configuration, and print its nodes, transactions, cycle time and load. Opens no port.")
        {
            config, json, quiet,
        };
        command.SetAction(async (parsed, _) =>
        {
            StartUpMemory.Begin();
            if (!parsed.GetValue(json))
            {
                TextReport.Write(
                    ReportOn(config.Load(parsed)), parsed.GetValue(quiet) ? TextWriter.Null : Console.Out);
                return ExitCode.Done;
            }

            if (parsed.GetValue(quiet))
            {
                throw new CommandFailure(ExitCode.BadInput, "Give --json or --quiet, not both.");
            }

            var mistakes = new Mistakes();
            var report = ConfigReader.Read(parsed.GetRequiredValue(config), mistakes) is { } valid
                ? ReportOn(valid)
                : CheckReport.Of(mistakes);
            await using var output = Console.OpenStandardOutput();
            report.WriteJson(output);
            return report.Valid ? ExitCode.Done : ExitCode.BadInput;
        });
        return command;
    }

    // The plant is never started, so it holds nothing to dispose of.
    private static CheckReport ReportOn(BridgeConfig config)
    {
        StartUpMemory.OnConfigurationRead();
        var options = new PlantOptions
        {
            Moves = Stored.Use(() => new MoveStore(config.Server.Data, NullLogger.Instance)),
            OutOfService = Stored.Use(() => new OutOfServiceStore(config.Server.Data, NullLogger.Instance)),
        };
        return CheckReport.Of(new LivePlant(config, options));
    }
}
