using OpcBridge.Bus.Health;
using OpcBridge.Bus.Ports;
using OpcBridge.Configuration;
using OpcBridge.Core.Access;
using OpcBridge.Core.Safety;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Moving;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Safety;
using OpcBridge.Plant.Monitoring;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Safety;
using OpcBridge.Plant.Sources.Modules.Lines;
using OpcBridge.Plant.Sources.Modules.Moves;
using OpcBridge.Plant.Sources.Modules.OutOfService;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>A module as a source of points. It lives as long as its driver, whatever labels a reload brings.</summary>
internal sealed class ModuleSource : PointSource, IOutputSource
{
    private static readonly PointDescription EdgeCount =
        new(PointType.UInt32, "Rising edges seen. An engineer may write it.") { WriteRole = Role.Engineer };

    private readonly ModuleServices services;
    private readonly WriteCounts writeCounts;
    private readonly PointWriter writer;
    private readonly DateTimeOffset createdAt;
    private readonly DevicePoint[] points;
    private volatile PlacedModule placed;
    private volatile bool isLeaving;

    /// <summary>It may be made while the line runs. Nothing is sent for it before its driver joins the line.</summary>
    public ModuleSource(PlacedModule placed, SharedLine line, WriteCounts writeCounts, ModuleServices services)
        : base(placed.Path)
    {
        this.placed = placed;
        this.writeCounts = writeCounts;
        this.services = services;
        writer = WriteAsync;
        createdAt = services.Time.GetUtcNow();
        Line = line;
        Driver = CreateDriver();
        Driver.IsEndedPulseOnDisk = output =>
            services.Pulses.IsEndedPulseOnDisk(Path, Driver.DigitalOutputs!.NumberOf(output));
        Driver.Station.Health.Changed += TellHealth;

        var descriptions = new DeviceDescriptions(placed, services.KeepsHistory);
        points = [.. Driver.Points.Select(point => Bind(point, descriptions))];
        if (placed.Module.Options.Profile?.DynamicTags is not null && !placed.Bus.IsListening)
        {
            DynamicPoints = new DynamicPoints(
                Path, Driver, point => Bind(point, new DeviceDescriptions(Placed, keepsHistory: false)));
        }

        Switch = new ServiceSwitch(() => Placed, line, Driver, services.Options.OutOfService);
        Switch.Changed += OnServiceChanged;
        Switch.Apply();
    }

    public event Action? Ticked
    {
        add => Driver.Station.Reviewing += value;
        remove => Driver.Station.Reviewing -= value;
    }

    /// <summary>The module as the latest file has it.</summary>
    public PlacedModule Placed => placed;

    public SharedLine Line { get; }

    public ModuleDriver Driver { get; }

    public ServiceSwitch Switch { get; }

    /// <summary>Null if it takes no dynamic tags.</summary>
    public DynamicPoints? DynamicPoints { get; }

    public bool IsLeaving => isLeaving;

    public override string LastError => Driver.Station.Health.LastError;

    public override SourceHealth Health => Driver.Station switch
    {
        { IsInService: false } => SourceHealth.OutOfService,
        { Health.Presence: Presence.Unknown } => SourceHealth.Unknown,
        { Health.Presence: Presence.Offline } => SourceHealth.Offline,
        _ => Driver.FitsConfiguration ? SourceHealth.Online : SourceHealth.Misconfigured,
    };

    /// <summary>Whether its driver can go on serving the module as another file has it.</summary>
    public bool CanServe(PlacedModule next, ModuleDirectory file)
    {
        if (IsLeaving || !next.Bus.HasPortSettingsOf(placed.Bus) || !next.Module.HasDriverOf(placed.Module))
        {
            return false;
        }

        // It would take the replies of a new neighbour for its own.
        return !Driver.KnownLocations.Places.Any(place => MoveStore.IsGivenToAnother(file, next, place));
    }

    /// <summary>Whether its device is answering, and would answer a new driver at the same line settings too.</summary>
    public bool AnswersFor(ModuleSource successor) =>
        Driver.Station is { IsInService: true, Health.Presence: Presence.Online }
        && Driver.Station.Settings.Line == successor.Driver.Station.Settings.Line;

    /// <summary>Takes a version of the module that it <see cref="CanServe"/>. No status changes.</summary>
    /// <returns>The points that have another description now.</returns>
    public List<PlantItem> Redescribe(PlacedModule next)
    {
        var before = placed;
        placed = next;
        List<PlantItem> changed = [.. Switch.Redescribe()];
        if (next.Module.IsDescribedLike(before.Module))
        {
            return changed;
        }

        var descriptions = new DeviceDescriptions(next, services.KeepsHistory);
        var tags = next.Module.Options.Profile?.Tags.ToDictionary(tag => tag.Path) ?? [];
        foreach (var binding in points)
        {
            var description = descriptions.Describe(binding.Device, tags.GetValueOrDefault(binding.Device.Path));
            if (description != binding.Description)
            {
                binding.Redescribe(description);
                changed.Add(binding.Point!);
            }
        }

        return changed;
    }

    /// <summary>Takes no more writes. Safe values and the ends of pulses go on until it has left.</summary>
    public void BeginLeaving()
    {
        Driver.CloseToClients();
        Switch.Close();
        isLeaving = true;
    }

    public Func<ISafeHold> PrepareHold(IReadOnlyList<SafeOutput> values)
    {
        var wanted = values.Select(value => value.Point).ToHashSet();
        var outputs = Driver.Points.Where(point => wanted.Contains(point.Path)).ToDictionary(point => point.Path);
        List<PointWrite> writes = [.. values.Select(value => new PointWrite(outputs[value.Point], value.Value))];
        return () => new SafeValues(Driver, writes);
    }

    public ModuleSnapshot TakeSnapshot()
    {
        var station = Driver.Station;
        var hasInterlocks = !Driver.Interlocks.IsEmpty && station.IsInService;
        return new ModuleSnapshot(placed.Bus.Name, placed.Module.Name, Health, LastError)
        {
            Place = $"{station.Settings.Description}, {station.Settings.Line}",
            HasTags = Driver.Options.Profile is not null,
            IsInterlockViolated = hasInterlocks ? Driver.Interlocks.IsViolated : null,
            ResponseTime = station.Health.ResponseTime,
            CountedSince = createdAt,
            Requests = station.Health.Requests,
            Timeouts = station.Health.Timeouts,
            BadReplies = station.Health.BadReplies,
            Refusals = station.Health.Refusals,
            NoiseBytes = station.Health.NoiseBytes,
        };
    }

    internal override void Offer(BranchBuilder branch)
    {
        branch.Add(new PlantFolder(Path, placed.Module.Station.Description));
        foreach (var binding in points)
        {
            var point = branch.AddPoint(binding.Device.Path, binding);
            if (binding.Description.Recording.CountsEdges)
            {
                var count = new PointBinding(EdgeCount) { Writer = services.SetCountsAsync };
                point.Counter = branch.AddPoint($"{binding.Device.Path}.Count", count);
            }
        }

        ModuleCommands.Of(placed, Driver, services.Pulses).ForEach(branch.Add);
        ModuleStatusPoints.Add(branch, this);
    }

    // A second stop bit is only idle line to a module that wants one, and costs less than setting the port anew.
    private LineSettings SendingSettings(LineSettings line)
    {
        var longer = line with { StopBits = 2 };
        return placed.Bus.Modules.Any(other => other.Station.Line == longer) ? longer : line;
    }

    private ModuleDriver CreateDriver()
    {
        var module = placed.Module;
        var known = services.Options.Moves.Find(placed);
        var rules = new MoveRules
        {
            Known = known,
            LineIsFixed = placed.Bus.Port.Kind != PortKind.Serial,
            IsTaken = IsTakenByNeighbour,
            SaveAsync = SaveMoveAsync,
        };
        var station = module.Station with
        {
            Bus = placed.Bus.Name,
            Line = SendingSettings(known.Found.Line),
            Description = $"{module.Model.Name} at address {known.Found.Address}",
        };
        return Line.CreateDriver(module.Model, station, module.Options with { Moves = rules });
    }

    private bool IsTakenByNeighbour(byte address) => Line.Drivers
        .Where(other => other != Driver && other.Options.Protocol == Driver.Options.Protocol)
        .Any(other =>
            other.Options.Address == address || other.KnownLocations.Places.Any(place => place.Address == address));

    // A leaving driver sends no command, and so saves no move. Its successor already has the stored places.
    private Task SaveMoveAsync(KnownLocations known) =>
        IsLeaving ? Task.CompletedTask : services.Options.Moves.SaveAsync(placed, known);

    private DevicePoint Bind(Point point, DeviceDescriptions descriptions) =>
        new(point, descriptions.Describe(point, point.Tag)) { Writer = writer };

    private async Task<Status[]> WriteAsync(IReadOnlyList<BoundWrite> writes, CancellationToken deadline)
    {
        PointWrite[] all =
            [.. writes.Select(write => new PointWrite(((DevicePoint)write.Binding).Device, write.Value))];
        var outcomes = await Driver.WriteAsync(all, deadline).ConfigureAwait(false);
        var results = Array.ConvertAll(outcomes, outcome => outcome.ToStatus());
        writeCounts.Add(results);
        return results;
    }

    private void OnServiceChanged()
    {
        Array.ForEach(points, binding => binding.Update());
        DynamicPoints?.Update();
        TellHealth();
    }

    // A driver that a reload takes off its line has not gone offline.
    private void TellHealth()
    {
        if (!IsLeaving)
        {
            OnHealthChanged();
        }
    }
}
