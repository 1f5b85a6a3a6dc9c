using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Core.Files;
using OpcBridge.Plant.Auditing;
using OpcBridge.Plant.Logging;

namespace OpcBridge.Plant;

/// <summary>Reloads a bridge when its configuration or a profile has changed, and on SIGHUP.</summary>
/// <remarks>
/// It looks at the files, because change notifications miss network shares and the links that Kubernetes swaps.
/// </remarks>
/// <param name="startFiles">Those that <paramref name="started"/> was read from.</param>
/// <param name="adjust">Applies the command line to a configuration.</param>
public sealed class ConfigWatcher(
    string path, BridgeConfig started, FilesRead startFiles, Func<BridgeConfig, BridgeConfig> adjust, ILogger logger)
{
    private const int MistakesShown = 20;
    private const int EditsShown = 20;

    /// <summary>
    /// A file is read once it has stayed the same for this long, so that an editor can finish saving it.
    /// </summary>
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(500);

    private readonly IReadOnlyDictionary<string, string> fixedKeys = started.FixedKeys;
    private BridgeConfig running = started;

    /// <summary>Those of the latest try, also if it was refused: the mistake may be in a profile that is new.</summary>
    private FilesRead files = startFiles;
    private volatile bool hasHungUp;

    /// <summary>Called as each reload begins. What it gives is disposed when that has ended.</summary>
    public Func<IDisposable>? BeginReload { get; init; }

    /// <summary>Logs what <c>check</c> warns of.</summary>
    public static void LogWarnings(LivePlant plant, ILogger logger)
    {
        foreach (var warning in plant.FindWarnings())
        {
            logger.ConfigurationWarning(warning);
        }
    }

    /// <summary>Runs until it is cancelled, and then lets a reload that is under way finish.</summary>
    public async Task RunAsync(LivePlant plant, CancellationToken stopping)
    {
        using var signal = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(PosixSignal.SIGHUP, OnHangUp);
        using var timer = new PeriodicTimer(Rest);
        using var ending = stopping.Register(timer.Dispose);
        var seen = files.VersionsRead;
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            var before = seen;
            seen = files.LookAgain();
            var isWanted = hasHungUp || !seen.SequenceEqual(files.VersionsRead);
            if (isWanted && seen.SequenceEqual(before))
            {
                hasHungUp = false;
                using var reload = BeginReload?.Invoke();
                await ReloadAsync(plant);
            }
        }
    }

    private static string Summarize(IReadOnlyList<Edit> edits)
    {
        if (edits.Count == 0)
        {
            return "no module has changed";
        }

        var shown = string.Join(", ", edits.Take(EditsShown));
        return edits.Count > EditsShown ? $"{shown}, and {edits.Count - EditsShown} more" : shown;
    }

    private void OnHangUp(PosixSignalContext context)
    {
        context.Cancel = true;
        hasHungUp = true;
    }

    private async Task ReloadAsync(LivePlant plant)
    {
        var mistakes = new Mistakes();
        files = new FilesRead();
        var config = ConfigReader.Read(path, mistakes, files, running);
        if (!files.LookAgain().SequenceEqual(files.VersionsRead))
        {
            // A file was saved while it was being read. It is read again once it has come to rest.
            return;
        }

        if (config is null)
        {
            LogRefusal(mistakes);
            return;
        }

        running = config;
        var summary = Summarize(await plant.ReloadAsync(adjust(config)));
        logger.Reloaded(summary);
        LogWarnings(plant, logger);
        LogFixedKeys(config);
    }

    private void LogRefusal(Mistakes mistakes)
    {
        logger.ReloadRefused(path, mistakes.InOrder.Count);
        foreach (var mistake in mistakes.InOrder.Take(MistakesShown))
        {
            logger.MistakeFound(mistake.In(path));
        }
    }

    private void LogFixedKeys(BridgeConfig config)
    {
        foreach (var key in config.FixedKeys.Keys.Union(fixedKeys.Keys, StringComparer.OrdinalIgnoreCase))
        {
            if (config.FixedKeys.GetValueOrDefault(key) != fixedKeys.GetValueOrDefault(key))
            {
                logger.NeedsRestart(key);
            }
        }
    }
}
