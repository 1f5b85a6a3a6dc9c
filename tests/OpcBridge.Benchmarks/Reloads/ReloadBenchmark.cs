namespace OpcBridge.Benchmarks.Reloads;

/// <summary>What a reload costs, and what it disturbs.</summary>
internal static class ReloadBenchmark
{
    public static async Task RunAsync()
    {
        await LargeEditBenchmark.RunAsync();
        await ReloadDelayBenchmark.RunAsync();
    }
}
