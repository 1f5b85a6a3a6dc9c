using OpcBridge.Configuration.Tags;
using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Core.Files;

namespace OpcBridge.Configuration;

/// <summary>Reads a configuration file, and finds all its mistakes in one pass.</summary>
public static class ConfigReader
{
    private const int BusLimit = 256;

    /// <summary>Null if there is any mistake.</summary>
    /// <param name="files">Gets the file and its profiles, also if there is a mistake.</param>
    /// <param name="running">For a reload: what it replaces. The two then share the tags that are equal.</param>
    public static BridgeConfig? Read(
        string path, Mistakes mistakes, FilesRead? files = null, BridgeConfig? running = null)
    {
        files?.Add(path);
        if (TextFile.Read(path, mistakes) is not { } text)
        {
            return null;
        }

        return Parse(text, Path.GetDirectoryName(Path.GetFullPath(path))!, mistakes, files, running);
    }

    /// <param name="folder">Where relative paths start.</param>
    public static BridgeConfig? Parse(
        string text, string folder, Mistakes mistakes, FilesRead? files = null, BridgeConfig? running = null)
    {
        // Beside a running plant, what survives a collection costs memory and stops the lines' threads for longer.
        var deferredKey = running is null ? null : "tags";
        if (DocumentParser.Parse(text, mistakes, deferredKey) is not { } root
            || new Setting("", root.Line, root, mistakes).Section("a configuration") is not { } file)
        {
            return null;
        }

        if (!FileFormat.IsKnown(file))
        {
            return null;
        }

        var server = ServerReader.Read(file, folder);
        var runningModules = running is null ? null : new ModuleDirectory(running.Buses);
        var reader = new BusReader(folder, new DeviceReader(folder, files), runningModules);
        var mistakesBefore = mistakes.Count;
        List<BusConfig> buses =
            [.. (file.Require("buses", "[{ name: Line1, ... }]")?.Items(BusLimit) ?? []).SelectMany(reader.Read)];
        if (buses.Count > BusLimit)
        {
            file.Reject(
                $"With the modules that have a port of their own, there are more than the limit of {BusLimit} lines.");
        }

        var areBusesWhole = mistakes.Count == mistakesBefore;
        var config = new BridgeConfig(server, buses)
        {
            Watchdogs = new WatchdogReader(buses, areBusesWhole).Read(file["watchdogs"]),
            Aliases = AliasReader.Read(file["aliases"], buses, areBusesWhole),
            History = HistoryConfig.Read(file["history"]),
            Web = WebConfig.Read(file["web"], folder),
            Mqtt = MqttConfig.Read(file["mqtt"], folder),
            Log = LogConfig.Read(file["log"], folder),
        };
        GuardedDevices.Check(config, mistakes);
        ListeningRules.Check(config, mistakes);
        file.Finish();
        return mistakes.Count == 0 ? config with { FixedKeys = FixedKeysOf(file) } : null;
    }

    private static Dictionary<string, string> FixedKeysOf(Section file) =>
        file.All.Where(
            section => section.Key.ToUpperInvariant() is not ("BUSES" or "WATCHDOGS" or "ALIASES" or "VERSION"))
            .SelectMany(section => section.HasKeys
                ? section.Section("")!.All.Select(key => ($"{section.Key}.{key.Key}", key.Digest))
                : [(section.Key, section.Digest)])
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
}
