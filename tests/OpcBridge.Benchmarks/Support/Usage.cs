using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace OpcBridge.Benchmarks.Support;

/// <summary>What a process has used so far.</summary>
internal readonly record struct Usage(TimeSpan Cpu, double ResidentMiB, int Handles, int Threads, long Timestamp)
{
    public static Usage Of(ChildProcess child)
    {
        using var process = Process.GetProcessById(child.Id);
        return new(
            CpuOf(child.Id),
            process.WorkingSet64 / 1024.0 / 1024,
            process.HandleCount,
            process.Threads.Count,
            Stopwatch.GetTimestamp());
    }

    public static double PeakMiB(ChildProcess bridge) => double.Parse(
        File.ReadLines($"/proc/{bridge.Id}/status").First(line =>
            line.StartsWith("VmHWM:", StringComparison.Ordinal))[6..^3], CultureInfo.InvariantCulture) / 1024;

    /// <summary>Has <see cref="PeakMiB"/> start again from the present resident memory: see proc(5).</summary>
    public static void ResetPeak(ChildProcess bridge) => File.WriteAllText($"/proc/{bridge.Id}/clear_refs", "5");

    public double CpuPercentSince(Usage earlier) =>
        100 * (Cpu - earlier.Cpu) / Stopwatch.GetElapsedTime(earlier.Timestamp, Timestamp);

    // The figures in /proc count in steps of 10 ms. This is the clock that clock_getcpuclockid gives.
    private static TimeSpan CpuOf(int process) => GetTime((~process << 3) | 2, out var time) == 0
        ? TimeSpan.FromSeconds(time.Seconds) + TimeSpan.FromTicks(time.Nanoseconds / 100)
        : throw new InvalidOperationException("The process has ended.");

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out TimeSpec time);

    private readonly record struct TimeSpec(long Seconds, long Nanoseconds);
}
