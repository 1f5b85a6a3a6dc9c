using System.Collections.Immutable;
using Microsoft.Extensions.Logging;
using OpcBridge.Configuration;
using OpcBridge.Plant.Logging;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Sources.Modules.OutOfService;

/// <summary>The modules that clients have taken out of service, in the data folder. Any thread may call it.</summary>
public sealed class OutOfServiceStore
{
    /// <summary>Of those that have left the file, so many stay out of service in case that they return.</summary>
    private const int AbsentLimit = 1000;

    private readonly Lock gate = new();
    private readonly StoredFile<OutOfServiceFile>? file;
    private readonly ILogger logger;
    private ImmutableList<ModuleIdentity> wanted;
    private IReadOnlyList<ModuleIdentity> onDisk;
    private Task<bool> saving = Task.FromResult(true);
    private bool isFailureLogged;

    /// <param name="dataFolder">Null to remember them only while the process runs.</param>
    /// <exception cref="InvalidDataException">The file is unfit.</exception>
    public OutOfServiceStore(string? dataFolder, ILogger logger)
    {
        this.logger = logger;
        file = dataFolder is null ? null : OutOfServiceFile.In(dataFolder);
        onDisk = file?.ReadIfPresent()?.Modules ?? [];
        wanted = [.. onDisk];
        if (wanted.Contains(null!))
        {
            throw new InvalidDataException($"{file!.Path} is damaged (a module is null). Move it away.");
        }
    }

    internal bool Contains(ModuleIdentity module)
    {
        lock (gate)
        {
            return wanted.Contains(module);
        }
    }

    /// <summary>Follows the modules into a configuration. Nothing is stored before <see cref="SaveAsync"/>.</summary>
    /// <remarks>Where the file leaves open which module is meant, each that could be stays out of service.</remarks>
    internal void Assign(ModuleDirectory modules)
    {
        lock (gate)
        {
            var absent = wanted.Where(module => modules.FindCandidates(module) is []).TakeLast(AbsentLimit);
            var present = wanted.SelectMany(modules.FindCandidates).Select(found => found.Identity).Distinct();
            wanted = [.. absent, .. present];
        }
    }

    /// <summary>Nothing is stored before <see cref="SaveAsync"/>.</summary>
    internal void Set(ModuleIdentity module, bool isOutOfService)
    {
        lock (gate)
        {
            if (isOutOfService != wanted.Contains(module))
            {
                wanted = isOutOfService ? wanted.Add(module) : wanted.Remove(module);
            }
        }
    }

    /// <summary>Writes the file, unless it is up to date.</summary>
    /// <returns>Whether the present state is on the disk.</returns>
    internal Task<bool> SaveAsync()
    {
        lock (gate)
        {
            var isUpToDate = saving.IsCompleted && wanted.SequenceEqual(onDisk);
            if (file is null || isUpToDate)
            {
                return Task.FromResult(true);
            }

            saving = saving.ContinueWith(_ => Write(file), TaskScheduler.Default);
            return saving;
        }
    }

    private bool Write(StoredFile<OutOfServiceFile> to)
    {
        var modules = Volatile.Read(ref wanted);
        try
        {
            if (!modules.SequenceEqual(onDisk))
            {
                to.Write(new OutOfServiceFile(OutOfServiceFile.FormatVersion, modules));
            }

            onDisk = modules;
            isFailureLogged = false;
            return true;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            if (!isFailureLogged)
            {
                isFailureLogged = true;
                logger.OutOfServiceNotStored(to.Path, e.Message);
            }

            return false;
        }
    }
}
