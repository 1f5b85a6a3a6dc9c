using OpcBridge.Configuration;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Safety;
using OpcBridge.Plant.Safety;

namespace OpcBridge.Plant.Sources.Modules.Pulses;

/// <summary>The ends of pulses that the plant owes, through reloads and restarts. Any thread may call it.</summary>
public sealed class OwedPulses
{
    /// <summary>Each pulse writes them all to the disk again.</summary>
    private const int Limit = 4096;

    private const string Advice = "See to it that the output is off.";

    private static readonly TimeSpan SaveRetry = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly PulseStore store;
    private readonly TimeProvider time;
    private readonly SafetyJournal journal;
    private readonly List<Entry> entries;
    private volatile Owners owners = new(new ModuleDirectory([]), new Dictionary<PlacedModule, ModuleDriver>());
    private volatile bool isStopped;

    internal OwedPulses(PulseStore store, TimeProvider time, SafetyJournal journal)
    {
        this.store = store;
        this.time = time;
        this.journal = journal;

        // Nothing tells how long the bridge was away, since a box without a battery has no clock to trust.
        entries = [.. store.Pulses.Select(pulse => new Entry(this, pulse) { EndsAt = TimeSpan.Zero, IsLate = true })];
    }

    /// <summary>Counts the ends that have been delivered.</summary>
    public uint Ended { get; private set; }

    /// <summary>Each output that is to be switched off, with the time until then.</summary>
    public IReadOnlyList<(string Path, TimeSpan Remaining)> Running =>
    [
        .. from entry in Snapshot()
           where entry.EndsAt != TimeSpan.MaxValue
           select (entry.Pulse.Path, Durations.Max(entry.EndsAt - time.Monotonic(), TimeSpan.Zero)),
    ];

    internal IEnumerable<ModuleDriver> Owing => Snapshot().Select(entry => entry.Driver).OfType<ModuleDriver>();

    /// <summary>Whether a module's pulses can go on in another configuration, with every output where it was.</summary>
    internal static bool CanGoOn(PlacedModule module, ModuleDirectory next)
    {
        if (next.Find(module.Identity) is not { Bus.IsListening: false } found)
        {
            return false;
        }

        // When two buses swap their ports, the new port is no other name for the wire on which the output is on.
        var oldPort = module.Identity.Port;
        if (found.Identity.Port != oldPort && next.Buses.Any(bus => bus.Port.Text == oldPort))
        {
            return false;
        }

        return (found.Module.Options.Channels ?? []).SequenceEqual(module.Module.Options.Channels ?? []);
    }

    internal Task<WriteOutcome> StartAsync(ModuleDriver driver, StoredPulse pulse, CancellationToken deadline)
    {
        var entry = new Entry(this, pulse) { Driver = driver, Protocol = driver.Options.Protocol };
        return driver.PulseAsync(pulse.Output, TimeSpan.FromMilliseconds(pulse.LengthMs), entry, deadline);
    }

    /// <summary>Whether a restart would switch this output off, for a pulse that is over.</summary>
    internal bool IsEndedPulseOnDisk(string modulePath, int output) => store.EndedOnDisk.Any(pulse =>
        pulse.Output == output && owners.Modules.Find(pulse.Identity)?.Path == modulePath);

    /// <summary>Takes the modules that are about to be served, and gives them the ends that have no driver.</summary>
    internal void Assign(ModuleDirectory modules, IReadOnlyDictionary<PlacedModule, ModuleDriver> drivers)
    {
        owners = new Owners(modules, drivers);
        foreach (var entry in Snapshot().Where(entry => entry.Driver is null))
        {
            FindDriver(entry);
        }
    }

    /// <summary>Passes on the ends of a driver that has just left its line.</summary>
    internal void HandOver(ModuleDriver gone)
    {
        foreach (var entry in Snapshot().Where(entry => entry.Driver == gone))
        {
            FindDriver(entry);
        }
    }

    /// <summary>Once the lines have stopped.</summary>
    internal Task StopAsync()
    {
        isStopped = true;
        foreach (var entry in Snapshot().Where(entry => entry.Driver is not null))
        {
            entry.Tell(Status.BadNoCommunication, "could not be ended before the stop. The next start ends it.");
        }

        var hasLastSaveFailed = store.Saved is { IsCompleted: true, Result: false };
        return hasLastSaveFailed ? Save() : store.Saved;
    }

    private Entry[] Snapshot()
    {
        lock (gate)
        {
            return [.. entries];
        }
    }

    // To any other module than its own, the end would be an output that moves unasked.
    private void FindDriver(Entry entry)
    {
        var (modules, drivers) = owners;
        var identity = entry.Pulse.Identity with { Protocol = entry.Protocol };
        if (modules.Find(identity) is { Bus.IsListening: false } owner
            && drivers[owner].DigitalOutputs?.Channel(entry.Pulse.Output) is { } output)
        {
            Resume(entry, owner, drivers[owner], output);
            return;
        }

        // Once clients can write to another module at its place or under its names, a later end could undo that.
        if (modules.FindCandidates(identity).Exists(other => !other.Bus.IsListening))
        {
            entry.Tell(Status.BadConfigurationError, $"is given up, since the file has another module there. {Advice}");
            _ = Remove(entry);
        }
        else if (!entry.IsOrphan)
        {
            entry.Tell(
                Status.BadConfigurationError, $"cannot be ended until its module is in the file again. {Advice}");
        }

        entry.Driver = null;
        entry.IsOrphan = true;
    }

    private void Resume(Entry entry, PlacedModule owner, ModuleDriver driver, Point output)
    {
        if (entry is { IsLate: true, Driver: null })
        {
            // Its start may have left just before the kill.
            entry.MayStartUntil = time.Monotonic() + driver.Options.SettleTime + driver.Station.Settings.LateWindow;
        }

        var before = entry.Pulse;
        entry.Pulse = StoredPulse.Of(owner.Identity, before.Output, before.LengthMs, before.User);
        entry.Driver = driver;
        driver.ResumePulse(output, entry);
        if (entry.Pulse != before)
        {
            _ = SaveUntilStoredAsync();
        }
    }

    private Task<bool> Add(Entry entry)
    {
        lock (gate)
        {
            if (entries.Count >= Limit)
            {
                return Task.FromResult(false);
            }

            entries.Add(entry);
            return Save();
        }
    }

    private Task<bool> Remove(Entry entry)
    {
        lock (gate)
        {
            if (entries.Remove(entry))
            {
                _ = SaveUntilStoredAsync();
            }

            return store.Saved;
        }
    }

    private Task<bool> Save()
    {
        lock (gate)
        {
            return store.SaveAsync(entries.ConvertAll(entry => entry.Pulse));
        }
    }

    // An end that stayed on the disk would be delivered again at the next start. The newest save alone is repeated.
    private async Task SaveUntilStoredAsync()
    {
        for (var save = Save(); !await save.ConfigureAwait(false); save = Save())
        {
            await Task.Delay(SaveRetry, time).ConfigureAwait(false);
            if (isStopped || save != store.Saved)
            {
                return;
            }
        }
    }

    private sealed record Owners(ModuleDirectory Modules, IReadOnlyDictionary<PlacedModule, ModuleDriver> Drivers);

    private sealed class Entry(OwedPulses owner, StoredPulse pulse) : IPulseRecord
    {
        private long endsAt = TimeSpan.MaxValue.Ticks;

        public StoredPulse Pulse { get; set; } = pulse;

        /// <summary>Null after a restart, since the file does not hold it.</summary>
        public Protocol? Protocol { get; init; }

        /// <summary>Null while no module of the file is surely the one.</summary>
        public ModuleDriver? Driver { get; set; }

        public bool IsOrphan { get; set; }

        /// <summary>Whether it is owed from before the start.</summary>
        public bool IsLate { get; init; }

        public TimeSpan EndsAt
        {
            get => new(Volatile.Read(ref endsAt));
            set => Volatile.Write(ref endsAt, value.Ticks);
        }

        public TimeSpan MayStartUntil { get; set; }

        public Task<bool> StoreAsync() => owner.Add(this);

        public void NoteFailure(WriteOutcome outcome)
        {
            var result = outcome.ToStatus();
            Tell(result, $"could not be ended ({result.Name()}). The bridge goes on trying.");
        }

        public Task CloseAsync(PulseResult result)
        {
            if (result == PulseResult.Ended)
            {
                lock (owner.gate)
                {
                    owner.Ended++;
                }

                Tell(Status.Good, HowItEnded());
            }

            return owner.Remove(this);
        }

        public void Tell(Status result, string what) => owner.journal.Record(
            SafetyJournal.PulseUser,
            Pulse.Path,
            ("true", "false"),
            result,
            $"The pulse of {Pulse.LengthMs} ms that {Pulse.User} gave {Pulse.Path} {what}",
            isProblem: result != Status.Good);

        private string HowItEnded()
        {
            if (IsLate)
            {
                return "has ended, after a restart.";
            }

            return owner.time.Monotonic() < EndsAt ? "has ended early." : "has ended.";
        }
    }
}
