using System.CommandLine;
using Microsoft.Extensions.Logging.Abstractions;
using OpcBridge.Failures;
using OpcBridge.OpcUa;
using OpcBridge.Plant;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules;
using OpcBridge.Ua.Server.Modelling;

namespace OpcBridge.Commands;

internal static class ExportCommand
{
    public static Command Create() =>
        new("export", "Write a file for other programs.") { CreateNodeSet(), ExportHistoryCommand.Create() };

    private static Command CreateNodeSet()
    {
        var config = new ConfigOption();
        var command = new Command(
            "nodeset", "Write the nodes as NodeSet2 XML, for PLC engineering tools. Opens no port.") { config };
        var output = OutputFile.AddOptions(command, "The file to write", required: true);
        command.SetAction(async (parsed, _) =>
        {
            var file = output(parsed)!;
            var loaded = config.Load(parsed);
            await using var plant = new LivePlant(loaded, new PlantOptions());
            await using var face = new UaFace(plant, loaded.Server, security: null, history: null, NullLogger.Instance);
            file.Save(content => NodeSetWriter.Write(face.Server.Nodes, content));
            var count = plant.Tree.Items.Count(item => item is not PlantFolder);
            Console.WriteLine($"Wrote {count} variables and methods to {file.Path}.");
            return ExitCode.Done;
        });
        return command;
    }
}
