using System.Diagnostics;
using System.Net;
using OpcBridge.Benchmarks.Lines;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.History;
using OpcBridge.Simulation.Hosting;

namespace OpcBridge.Benchmarks.History;

/// <summary>What recording costs the lines, and what the size of the store costs a reader.</summary>
internal static class HistoryBenchmark
{
    private const int Buses = 28;
    private const int Nodes = 100;
    private static readonly TimeSpan Span = TimeSpan.FromSeconds(12);

    public static async Task RunAsync()
    {
        var figures = new Figures("History");
        var (off, on) = (await RecordAsync("off"), await RecordAsync("on"));
        figures.Add("Changes stored a second", "Off", $"{off.Stored:F0}");
        figures.Add("Changes stored a second", "On", $"{on.Stored:F0}");
        figures.Add("Cycle time, ms", "Off", $"{off.CycleMs:F2}");
        figures.Add("Cycle time, ms", "On", $"{on.CycleMs:F2}");
        figures.Add("Cycle time, ms", "On / off", $"{on.CycleMs / off.CycleMs:F3}");
        figures.Print();

        using var folder = new TemporaryFolder();
        var (small, large) =
            (TimeAnHour(folder.PathOf("small.db"), 1_000_000), TimeAnHour(folder.PathOf("large.db"), 10_000_000));
        Console.WriteLine(
            $"\nOne node's hour takes {small:F2} ms among 1,000,000 rows and {large:F2} ms among 10,000,000: "
                + $"{large / small:F2} times as long.");
    }

    /// <summary>Saturated lines, on which every input of a module changes between any two reads of it.</summary>
    private static async Task<(double Stored, double CycleMs)> RecordAsync(string history)
    {
        using var folder = new TemporaryFolder();
        var lines = Enumerable.Range(1, Buses).Select(n => new WatchedLine($"Line{n}", 4, 115200)).ToList();
        lines.ForEach(line =>
            line.Line.Carried +=
                traffic => line.Line.Modules[traffic.Request[0] - 1].Inputs ^= traffic.Request[1] == 0x02 ? 0xFF : 0);
        var hosts = lines.ConvertAll(line =>
            new SerialServerHost(line.Line, line.Settings, new IPEndPoint(IPAddress.Loopback, 0)));
        var config = PublishedBridge.WriteConfig(
            folder, lines.Zip(hosts, (line, host) => line.AsConfig(host.Port)), $"history: {history}");
        var (bridge, _) = await PublishedBridge.RunAsync(config);
        try
        {
            await Task.Delay(Span / 2);
            var from = DateTime.UtcNow;
            var rates = await Task.WhenAll(lines.Select(line => line.MeasureAsync(Span)));
            bridge.Signal("TERM");
            await bridge.WaitForExitAsync();
            using var store = new HistoryReader(Sql.PathIn(folder.PathOf("data")));
            var stored = store.Changes("*", from, from + Span).Count(change => change.Value.Status.IsGood());
            return (stored / Span.TotalSeconds, 1000 * 4 / rates.Average(rate => rate.ReadsPerSecond));
        }
        finally
        {
            bridge.Dispose();
            hosts.ForEach(host => host.Dispose());
        }
    }

    /// <summary>
    /// The median time to open the store and read 3,600 changes, where each node changes once a second.
    /// </summary>
    private static double TimeAnHour(string path, int rows)
    {
        var (start, seconds, random) = (DateTime.UnixEpoch.AddYears(56), rows / Nodes, new Random(1));
        using (var store = new HistoryStore(path))
        {
            foreach (var batch in Enumerable.Range(0, rows).Chunk(100_000))
            {
                store.Write(
                    [
                        .. batch.Select(i =>
                            new Change(
                                $"N{i % Nodes}", new Sample(i / Nodes % 2 == 0, default, start.AddSeconds(i / Nodes)))),
                    ], [], start);
            }
        }

        return Figures.Median(Enumerable.Range(0, 200).Select(_ =>
        {
            var began = Stopwatch.GetTimestamp();
            using var reader = new HistoryReader(path);
            var hour = reader.Read(
                $"N{random.Next(Nodes)}",
                new StorePosition(start.AddSeconds(random.Next(seconds - 3600)), 0),
                forwards: true,
                3600);
            return hour.Count == 3600
                ? Stopwatch.GetElapsedTime(began).TotalMilliseconds
                : throw new InvalidOperationException("An hour is incomplete.");
        }));
    }
}
