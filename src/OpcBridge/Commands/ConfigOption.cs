using System.CommandLine;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Core.Files;
using OpcBridge.Failures;

namespace OpcBridge.Commands;

/// <summary>The <c>--config</c> option that most commands take.</summary>
internal sealed class ConfigOption : Option<string>
{
    public ConfigOption()
        : base("--config", "-c")
    {
        Description = "The configuration file, in YAML or JSON";
        HelpName = "file";
        Required = true;
    }

    /// <summary>A command that works on the files which a configuration names, and gives what it has to say.</summary>
    public static Command CommandOnFiles(Command command, Func<ParseResult, ServerConfig, string> run)
    {
        var config = new ConfigOption();
        command.Add(config);
        command.SetAction(parsed => Console.WriteLine(Stored.Use(() => run(parsed, config.Load(parsed).Server))));
        return command;
    }

    /// <exception cref="CommandFailure">With all the file's mistakes.</exception>
    public BridgeConfig Load(ParseResult parsed, FilesRead? files = null)
    {
        var path = parsed.GetRequiredValue(this);
        var mistakes = new Mistakes();
        if (ConfigReader.Read(path, mistakes, files) is { } config)
        {
            return config;
        }

        var lines = mistakes.InOrder.Select(mistake => mistake.In(path));
        throw new CommandFailure(
            ExitCode.BadInput,
            string.Join(
                Environment.NewLine,
                mistakes.InOrder.Count == Mistakes.Limit
                    ? lines.Append($"{path}: Only the first {Mistakes.Limit} mistakes are shown.")
                    : lines));
    }
}
