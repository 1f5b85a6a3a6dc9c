using OpcBridge.Core.Values;

namespace OpcBridge.Configuration;

/// <summary>What an orderly stop does to a watchdog's outputs.</summary>
public enum OnStop
{
    Hold,
    Safe,
}

/// <summary>The safe value of a single output.</summary>
/// <param name="Point">Its path under the module, such as <c>DO.DO1</c>.</param>
public sealed record SafeOutput(string Bus, string Module, string Point, TypedValue Value)
{
    public string Path => $"{Bus}.{Module}.{Point}";
}

public sealed record WatchdogConfig(string Name, TimeSpan Timeout, IReadOnlyList<SafeOutput> Outputs)
{
    public static readonly TimeSpan UsualGrace = TimeSpan.FromSeconds(30);

    /// <summary>The time allowed for the first heartbeat.</summary>
    public TimeSpan Grace { get; init; } = Timeout > UsualGrace ? Timeout : UsualGrace;

    public OnStop OnStop { get; init; }

    /// <summary>The modules that have an output with a safe value.</summary>
    internal static HashSet<(string Bus, string Module)> ModulesOf(IEnumerable<WatchdogConfig> watchdogs) =>
        [.. watchdogs.SelectMany(watchdog => watchdog.Outputs).Select(output => (output.Bus, output.Module))];
}
