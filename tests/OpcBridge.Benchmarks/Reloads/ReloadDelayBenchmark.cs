using System.Net;
using OpcBridge.Benchmarks.Lines;
using OpcBridge.Benchmarks.Servers;
using OpcBridge.Simulation.Hosting;

namespace OpcBridge.Benchmarks.Reloads;

/// <summary>The delay that a reload adds to the ends of pulses and to safe values, timed on the wire.</summary>
internal static class ReloadDelayBenchmark
{
    private const int QuietRounds = 2;
    private const int ReloadRounds = 3;

    public static async Task RunAsync()
    {
        await BesideASilentDeviceAsync();
        await BesideALargeBusAsync();
    }

    /// <summary>Each edit changes both buses, while the other one is waiting 5 s for a reply.</summary>
    private static async Task BesideASilentDeviceAsync()
    {
        using var folder = new TemporaryFolder();
        var outputs = new TimedOutputs(window: TimeSpan.FromSeconds(2));
        var slow = new WatchedLine("Slow", modules: 1, baud: 38400);
        var device = slow.Line.Modules[0];
        using var host = new PseudoTerminalHost(outputs.Line.Line);
        using var slowHost = new PseudoTerminalHost(slow.Line);
        string Config(int edit) => $$"""
            {{outputs.Watchdogs}}
            buses:
            - name: Slow
              port: '{{slowHost.Port}}'
              baud: 38400
              modules: [{ name: M1, model: WP8028ADAM, address: 1, timeoutMs: 5000, pollMs: {{50 + edit}} }]
            - {{outputs.Line.AsConfig(host.Port, pollMs: edit % 2)}}
            """;

        using var bridge = await EditedBridge.StartAsync(folder, Config(edit: 0));
        await CompareAsync("Beside a silent device", bridge, outputs, Config, Silence, ReviveAsync);

        void Silence() => device.PowerOff();

        // A device that stayed silent would be offline, and only be asked now and then.
        async Task ReviveAsync()
        {
            var answered = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            device.PowerOn();
            slow.Line.Carried += _ => answered.TrySetResult();
            await answered.Task.WaitAsync(Eventually.Deadline);
        }
    }

    /// <summary>Each edit changes one module of a bus of 200,000 tags, which shares the outputs' port.</summary>
    private static async Task BesideALargeBusAsync()
    {
        using var folder = new TemporaryFolder();
        var outputs = new TimedOutputs(window: TimeSpan.FromSeconds(8));
        var line = outputs.Line;
        using var host = new SerialServerHost(line.Line, line.Settings, new IPEndPoint(IPAddress.Loopback, 0));
        var relays = line.AsConfig(host.Port);

        // The tags share two registers. A read of 125 would take eight times as long as the relays' transactions, and
        // would hide a delay of that size.
        var modules = new TagModules(firstAddress: 11, count: 200, registers: 2);
        modules.AddTo(line.Line, line.Settings);
        string Config(int edit) => $"""
            {outputs.Watchdogs}
            buses:
            - {relays}
            {modules.AsConfig("Tags", host.Port, line.Settings, edit)}
            """;

        using var bridge = await EditedBridge.StartAsync(folder, Config(edit: 0));
        await CompareAsync("Beside 200,000 tags on the port", bridge, outputs, Config, afterReload: SettleAsync);

        // The first polls after a reload may leave little of the line to the next round's pulses.
        static Task SettleAsync() => Task.Delay(TimeSpan.FromSeconds(2));
    }

    private static async Task CompareAsync(
        string title,
        EditedBridge bridge,
        TimedOutputs outputs,
        Func<int, string> config,
        Action? beforeReload = null,
        Func<Task>? afterReload = null)
    {
        using var client = new LeanChannel(await bridge.PortAsync()).WithSession();
        await Task.Delay(TimeSpan.FromSeconds(1));
        var (transactionMs, _) = await outputs.Line.MeasureAsync(TimeSpan.FromSeconds(1));

        List<(double[] PulseEnds, double[] SafeValues)> quiet = [];
        for (var round = 1; round <= QuietRounds; round++)
        {
            await outputs.ArmAsync(client);
            quiet.Add(await outputs.CollectAsync());
        }

        List<(double[] PulseEnds, double[] SafeValues)> reloaded = [];
        List<double> reloadSeconds = [];
        for (var round = 1; round <= ReloadRounds; round++)
        {
            // Made beforehand, so that this process does not hold up its own simulated line.
            bridge.Prepare(config(round));
            await outputs.ArmAsync(client);
            beforeReload?.Invoke();
            var reload = await bridge.ReloadAsync();
            reloadSeconds.Add(reload.SinceSaved.TotalSeconds);
            reloaded.Add(await outputs.CollectAsync());
            if (afterReload is not null)
            {
                await afterReload();
            }
        }

        var figures = new Figures($"{title}, in transaction times of {transactionMs:F2} ms");
        AddRow("A pulse's end", quiet.Select(round => round.PulseEnds), reloaded.Select(round => round.PulseEnds));
        AddRow("A safe value", quiet.Select(round => round.SafeValues), reloaded.Select(round => round.SafeValues));
        figures.Print();
        Console.WriteLine(
            $"\nCommands fell due for {outputs.Window.TotalSeconds:F0} s after the file was saved. "
                + $"The longest reload took {reloadSeconds.Max():F2} s.");

        void AddRow(string row, IEnumerable<double[]> without, IEnumerable<double[]> with)
        {
            var worstWithout = without.Select(round => round.Max() / transactionMs).ToList();
            var worstWith = with.Select(round => round.Max() / transactionMs).ToList();
            figures.Add(row, "Worst of each round, without a reload", Listed(worstWithout));
            figures.Add(row, "With a reload", Listed(worstWith));
            figures.Add(row, "Added to the worst", $"{worstWith.Max() - worstWithout.Max():F2}");
        }
    }

    private static string Listed(List<double> times) => string.Join("; ", times.Select(time => $"{time:F2}"));
}
