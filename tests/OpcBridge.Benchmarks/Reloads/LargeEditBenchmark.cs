using System.Diagnostics;
using System.Net;
using OpcBridge.Bus.Ports;
using OpcBridge.Simulation.Hosting;
using OpcBridge.Simulation.Lines;

namespace OpcBridge.Benchmarks.Reloads;

/// <summary>One module is edited on a bus of 240,000 tags, of which a client monitors 50,000.</summary>
internal static class LargeEditBenchmark
{
    private const int Modules = 240;
    private const int MonitoredItems = 50_000;
    private const int Runs = 3;
    private const string Bus = "Tags";
    private const string EditedModule = $"{Bus}.M1.";

    /// <summary>For what a reload leaves to be done after its log line, and for its notifications to arrive.</summary>
    private static readonly TimeSpan Aftermath = TimeSpan.FromSeconds(2);

    public static async Task RunAsync()
    {
        using var folder = new TemporaryFolder();
        var settings = new LineSettings(4_000_000);
        var line = new SimulatedLine(TimeProvider.System);
        var modules = new TagModules(firstAddress: 1, Modules, registers: TagModules.TagsEach);
        modules.AddTo(line, settings);
        using var host = new SerialServerHost(line, settings, new IPEndPoint(IPAddress.Loopback, 0));
        string Config(int edit) => $"buses:\n{modules.AsConfig(Bus, host.Port, settings, edit)}";

        var checks = await TimeChecksAsync(EditedBridge.WriteConfig(folder, Config(edit: 0)));
        using var bridge = await EditedBridge.StartAsync(folder, Config(edit: 0));
        using var watcher = new StatusWatcher(await bridge.PortAsync(), MonitoredPaths());
        await watcher.SettleAsync();
        var runningMiB = Usage.Of(bridge.Process).ResidentMiB;
        Usage.ResetPeak(bridge.Process);

        List<double> sinceSaved = [];
        List<double> sinceRead = [];
        for (var edit = 1; edit <= Runs; edit++)
        {
            bridge.Prepare(Config(edit));
            var reload = await bridge.ReloadAsync();
            sinceSaved.Add(reload.SinceSaved.TotalSeconds);
            sinceRead.Add(reload.SinceRead.TotalSeconds);
            await Task.Delay(Aftermath);
        }

        var peakMiB = Usage.PeakMiB(bridge.Process);
        var disturbed = watcher.CountChanges(path => !path.StartsWith(EditedModule, StringComparison.Ordinal));

        var figures = new Figures("One module edited among 240,000 tags");
        figures.Add("check, s", "Measured", Listed(checks));
        AddTimes(figures, "From saving the file to the log line, s", sinceSaved, checks);
        AddTimes(figures, "The same without the watcher's rest, s", sinceRead, checks);
        figures.Add("Resident memory: running; peak, MiB", "Measured", $"{runningMiB:F0}; {peakMiB:F0}");
        figures.Add("Resident memory: running; peak, MiB", "Ratio", $"{peakMiB / runningMiB:F2}");
        figures.Add("Status changes on other modules", "Measured", $"{disturbed}");
        figures.Print();
    }

    /// <summary>As many of each module, give or take one.</summary>
    private static string[] MonitoredPaths() =>
        [.. Enumerable.Range(0, MonitoredItems).Select(item => $"{Bus}.M{1 + (item % Modules)}.T{item / Modules}")];

    private static async Task<List<double>> TimeChecksAsync(string config)
    {
        var program = await PublishedBridge.PathAsync();
        List<double> seconds = [];
        while (seconds.Count < Runs)
        {
            var clock = Stopwatch.StartNew();
            await Tool.RunAsync("sh", "-c", "exec \"$0\" check --config \"$1\" >/dev/null", program, config);
            seconds.Add(clock.Elapsed.TotalSeconds);
        }

        return seconds;
    }

    private static void AddTimes(Figures figures, string row, List<double> reloads, List<double> checks)
    {
        figures.Add(row, "Measured", Listed(reloads));
        figures.Add(row, "Ratio", $"{Figures.Median(reloads) / Figures.Median(checks):F2}");
    }

    private static string Listed(List<double> seconds) => string.Join("; ", seconds.Select(time => $"{time:F2}"));
}
