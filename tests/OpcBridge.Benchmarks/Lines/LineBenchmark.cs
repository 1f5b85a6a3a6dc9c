using OpcBridge.Core.Timing;
using OpcBridge.Simulation.Hosting;

namespace OpcBridge.Benchmarks.Lines;

/// <summary>
/// Eight modules on a saturated line behind a pseudo-terminal: first under a bare libmodbus loop, then under the
/// bridge.
/// </summary>
internal static class LineBenchmark
{
    private const int Modules = 8;
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan Span = TimeSpan.FromSeconds(18);

    public static async Task RunAsync()
    {
        using var folder = new TemporaryFolder();
        var loop = folder.PathOf("loop");
        await Tool.RunAsync(
            "cc", "-O2", "-o", loop, Repository.PathOf("tests/peers/bench/libmodbus-loop.c"), "-lmodbus");
        await PublishedBridge.PathAsync();
        var figures = new Figures("Baud rate");
        foreach (var baud in new[] { 9600, 38400, 115200 })
        {
            await RunAsync(new WatchedLine("Line1", Modules, baud), loop, folder, (row, text) =>
                figures.Add(row, $"{baud}", text));
        }

        figures.Print();
    }

    private static async Task RunAsync(
        WatchedLine line, string loop, TemporaryFolder folder, Action<string, string> report)
    {
        using var host = new PseudoTerminalHost(line.Line);
        var peerMs = await MeasureLoopAsync(line, loop, host.Port);
        var (bridge, endpoint) =
            await PublishedBridge.RunAsync(PublishedBridge.WriteConfig(folder, [line.AsConfig(host.Port)]));
        using var owned = bridge;
        using var client = await Subscriber.StartAsync(endpoint, line.InputPaths);

        var still = await MeasureAsync(line, bridge, until => until);
        List<double> latencies = [];
        var (medianMs, rate, cpu) = await MeasureAsync(
            line, bridge, async until => latencies = await MoveInputsAsync(line, client, until));
        var writes = await client.WriteAsync(
            Enumerable.Range(1, Modules).Select(n => $"Line1.M{n}.DO.DO1"), 200, line.LimitMs * 3);
        line.Line.Modules[2].PowerOff();
        line.Line.Modules[5].PowerOff();
        await Task.Delay(WarmUp);

        var stillWithDead = await MeasureAsync(line, bridge, until => until);
        var withDead = await MeasureAsync(line, bridge, until => MoveInputsAsync(line, client, until));

        report("The wire's limit for a transaction", $"{line.LimitMs:F3} ms");
        report("libmodbus loop, median", $"{peerMs:F3} ms");
        report("OpcBridge, median", $"{medianMs:F3} ms");
        report("OpcBridge / libmodbus", $"{medianMs / peerMs:F3}");
        report("Requests that broke the silence", $"{line.Line.SilenceViolations}");
        report("Input reads a second", $"{rate:F1}");
        report(
            "The same with 2 of 8 modules dead: inputs still; moving",
            $"{100 * stillWithDead.Rate / still.Rate:F1}%; {100 * withDead.Rate / rate:F1}%");
        report(
            "Confirmed write, in transaction times: median; p99",
            $"{Figures.Median(writes) / medianMs:F2}; {Figures.Percentile(writes, 99) / medianMs:F2}");
        report("Input change to subscriber, p99", $"{Figures.Percentile(latencies, 99):F1} ms");
        report("Changes made; missed", $"{latencies.Count}; {latencies.Count(double.IsInfinity)}");
        report(
            "One cycle + publishing interval + 5 ms", $"{(1000 * Modules / rate) + Subscriber.PublishingMs + 5:F1} ms");
        report("CPU, of one core: inputs still; moving", $"{still.Cpu:F1}%; {cpu:F1}%");
    }

    /// <param name="meanwhile">Runs until the task that it is given has ended.</param>
    private static async Task<(double MedianMs, double Rate, double Cpu)> MeasureAsync(
        WatchedLine line, ChildProcess bridge, Func<Task, Task> meanwhile)
    {
        var before = Usage.Of(bridge);
        var measuring = line.MeasureAsync(Span);
        await meanwhile(measuring);
        var (medianMs, rate) = await measuring;
        return (medianMs, rate, Usage.Of(bridge).CpuPercentSince(before));
    }

    private static async Task<double> MeasureLoopAsync(WatchedLine line, string loop, string port)
    {
        using var master = new ChildProcess(
            loop, [port, $"{line.Settings.BaudRate}", $"{Math.Ceiling(line.Settings.FrameGap.TotalMicroseconds)}"]);
        await Task.Delay(WarmUp / 4);
        var (medianMs, _) = await line.MeasureAsync(Span / 3);
        return master.HasExited ? throw new InvalidOperationException(master.Output) : medianMs;
    }

    /// <summary>
    /// Counts each module's inputs up at random moments, and returns the milliseconds until the client had each value,
    /// if ever.
    /// </summary>
    private static async Task<List<double>> MoveInputsAsync(WatchedLine line, Subscriber client, Task until)
    {
        var cycle = TimeSpan.FromMilliseconds(line.LimitMs * Modules);
        client.Arrivals.Clear();
        var moves = await Task.WhenAll(line.Line.Modules.Select(async module =>
        {
            var random = new Random(module.Placement.Address);
            List<(string Path, int Value, TimeSpan At)> made = [];
            while (!until.IsCompleted && made.Count < byte.MaxValue)
            {
                module.Inputs++;
                made.Add(($"Line1.M{module.Placement.Address}.DI.All", module.Inputs, TimeProvider.System.Monotonic()));
                await Task.Delay(cycle * (2 + random.NextDouble()));
            }

            return made;
        }));

        var arrivals = client.Arrivals.ToLookup(arrival => (arrival.Path, arrival.Value), arrival => arrival.At);
        return [.. moves.SelectMany(made => made).Select(move =>
            arrivals[(move.Path, move.Value)].Select(at => (at - move.At).TotalMilliseconds)
                .FirstOrDefault(ms => ms > 0, double.PositiveInfinity))];
    }
}
