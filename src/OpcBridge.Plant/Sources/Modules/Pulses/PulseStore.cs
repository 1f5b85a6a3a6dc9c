using Microsoft.Extensions.Logging;
using OpcBridge.Plant.Logging;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Sources.Modules.Pulses;

/// <summary>
/// Keeps the ends of pulses that are owed in the data folder. Any thread may call it, and none waits.
/// </summary>
public sealed class PulseStore
{
    private readonly Lock gate = new();
    private readonly StoredFile<PulseFile>? file;
    private readonly ILogger logger;
    private IReadOnlyList<StoredPulse> onDisk;
    private volatile IReadOnlyList<StoredPulse> endedOnDisk = [];
    private Task<bool> saving = Task.FromResult(true);
    private bool isQueued;
    private bool isFailureLogged;

    /// <param name="dataFolder">Null to remember them only while the process runs.</param>
    /// <exception cref="InvalidDataException">The file is unfit.</exception>
    public PulseStore(string? dataFolder, ILogger logger)
    {
        this.logger = logger;
        file = dataFolder is null ? null : PulseFile.In(dataFolder);
        onDisk = file?.ReadIfPresent()?.Pulses ?? [];
        Pulses = onDisk;
        if (Pulses.Contains(null!))
        {
            throw new InvalidDataException($"{file!.Path} is damaged (a pulse is null). Move it away.");
        }
    }

    public IReadOnlyList<StoredPulse> Pulses { get; private set; }

    /// <summary>Those that are over, but could not be taken off the disk. A restart would end them again.</summary>
    internal IReadOnlyList<StoredPulse> EndedOnDisk => endedOnDisk;

    /// <summary>Completes when the latest save has, with whether it reached the disk.</summary>
    public Task<bool> Saved => saving;

    /// <summary>Saves that are asked for while one is under way share the next.</summary>
    internal Task<bool> SaveAsync(IReadOnlyList<StoredPulse> pulses)
    {
        lock (gate)
        {
            Pulses = pulses;
            if (file is not null && !isQueued)
            {
                // A thread of its own, since clients may keep the pool busy.
                isQueued = true;
                saving = saving.ContinueWith(
                    _ => Write(file),
                    CancellationToken.None,
                    TaskContinuationOptions.LongRunning,
                    TaskScheduler.Default);
            }

            return saving;
        }
    }

    private static bool IsDiskFailure(Exception e) => e is IOException or UnauthorizedAccessException;

    private bool Write(StoredFile<PulseFile> to)
    {
        IReadOnlyList<StoredPulse> pulses;
        lock (gate)
        {
            isQueued = false;
            pulses = Pulses;
        }

        try
        {
            WriteOrDelete(to, pulses);
            onDisk = pulses;
            endedOnDisk = [];
            return true;
        }
        catch (Exception e) when (IsDiskFailure(e))
        {
            endedOnDisk = [.. onDisk.Except(pulses)];
            if (!isFailureLogged)
            {
                isFailureLogged = true;
                logger.PulsesNotStored(to.Path, e.Message);
            }

            return false;
        }
    }

    private void WriteOrDelete(StoredFile<PulseFile> to, IReadOnlyList<StoredPulse> pulses)
    {
        try
        {
            to.Write(new PulseFile(PulseFile.FormatVersion, pulses));
            isFailureLogged = false;
        }
        catch (Exception e) when (IsDiskFailure(e) && pulses.Count == 0)
        {
            // A full disk takes no new file, but lets the old one go.
            to.Delete();
        }
    }
}
