using OpcBridge.Benchmarks.History;
using OpcBridge.Benchmarks.Lines;
using OpcBridge.Benchmarks.Mqtt;
using OpcBridge.Benchmarks.Reloads;
using OpcBridge.Benchmarks.Servers;
using OpcBridge.Benchmarks.Soak;
using OpcBridge.Benchmarks.Tags;

var benchmarks = new Dictionary<string, Func<Task>>
{
    ["line"] = LineBenchmark.RunAsync,
    ["safety"] = SafeOutputsBenchmark.RunAsync,
    ["plan"] = PlanBenchmark.RunAsync,
    ["tags"] = LargeFileBenchmark.RunAsync,
    ["reload"] = ReloadBenchmark.RunAsync,
    ["history"] = HistoryBenchmark.RunAsync,
    ["mqtt"] = MqttBenchmark.RunAsync,
    ["scale"] = ScaleBenchmark.RunAsync,
    ["server"] = ServerBenchmark.RunAsync,
    ["sessions"] = SessionsBenchmark.RunAsync,
    ["abuse"] = AbuseBenchmark.RunAsync,
    ["soak"] = SoakRun.RunAsync,
};

if (args.Length == 0 || !args.All(benchmarks.ContainsKey) || !OperatingSystem.IsLinux())
{
    Console.Error.WriteLine(
        $"On Linux, name one or more of: {string.Join(", ", benchmarks.Keys)}. docs/performance.md describes them.");
    return 2;
}

foreach (var name in args)
{
    await benchmarks[name]();
}

return 0;
