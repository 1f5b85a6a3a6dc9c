using OpcBridge.Bus;
using OpcBridge.Bus.Connections;
using OpcBridge.Core.Timing;
using OpcBridge.Plant.Sources.Modules;
using OpcBridge.Plant.Tests.Support;
using OpcBridge.Simulation.Lines;
using OpcBridge.Simulation.Modules;
using OpcBridge.Simulation.Networks;

namespace OpcBridge.Plant.Tests.WholePlant;

internal enum Interruption
{
    None,
    Reload,
    Restart,
}

/// <summary>One port of the simulated plant, with its devices, its clients and a bridge for them.</summary>
internal sealed class Site
{
    private readonly string[] buses;
    private readonly List<InvariantChecker> checkers = [];
    private readonly PlantOptions options;
    private BusLine? line;
    private TimeSpan nextCheck;
    private TimeSpan periodSeenAt;

    /// <param name="buses">The keys of each bus that names the port. The devices take turns to stand on them.</param>
    public Site(string name, string[] buses, Random random, Func<SimulatedLine, INetworkDevice>? behind = null)
    {
        (Name, this.buses, Random, Wire) = (name, buses, random, new SimulatedLine(Clock));
        Network = behind is null ? null : new SimulatedNetwork(behind(Wire), Clock, Clock.Advance);
        Port = Network?.Source ?? SimulatedPort.Source(Wire, Clock.Advance) with { MayHoldOldReplies = true };
        options = new PlantOptions { Time = Clock, PortFor = _ => Port, RunLine = (started, _) => RunnerOf(started) };
        Faults = new FaultSchedule(this);
        Wire.Faults = request =>
        {
            Transactions++;
            return Faults.Choose(request);
        };
    }

    public string Name { get; }

    public Random Random { get; }

    public SiteClock Clock { get; } = new();

    public SimulatedLine Wire { get; }

    public SimulatedNetwork? Network { get; }

    public PortSource Port { get; }

    public FaultSchedule Faults { get; }

    public IReadOnlyList<InvariantChecker> Checkers => checkers;

    /// <summary>Null unless it has guarded modules.</summary>
    public Controller? Controller { get; private set; }

    public BusLine Line => line!;

    public long Transactions { get; private set; }

    public TimeSpan TimedOutAt { get; private set; }

    /// <summary>Another after each kill.</summary>
    public LivePlant Plant { get; private set; } = null!;

    /// <summary>The longest that the line has lately had to stretch a period to.</summary>
    public TimeSpan StretchedPeriod { get; private set; }

    private string Yaml => "buses:\n" + string.Concat(buses.Select((keys, bus) =>
        $"  - {{ name: {Name}_{bus}, {keys}, modules: [\n"
        + string.Join(",\n", checkers.Where((_, i) => i % buses.Length == bus).Select(one => "      " + one.Yaml))
        + " ] }\n"))
        + (Controller is null ? "" : $$"""
            watchdogs:
              - { name: Plc, timeoutMs: {{Controller.TimeoutMs}}, graceMs: {{Controller.TimeoutMs}},
                  outputs: { {{SafeValues}} } }
            """);

    private string SafeValues =>
        string.Join(", ", checkers.OfType<GuardedModuleChecker>().Select(one => one.SafeValues($"{Name}_0")));

    public void Add(string model, SimulatedModule module, bool opensFirst = false) =>
        checkers.Add(new ModuleChecker(this, model, Wire.Add(module), opensFirst));

    public void AddGuarded(string model, SimulatedModule module, int first = 1)
    {
        Controller ??= new Controller(this);
        checkers.Add(new GuardedModuleChecker(this, model, Wire.Add(module), first));
    }

    public void Add(SimulatedDevice device, int pollMs) =>
        checkers.Add(new DeviceChecker(this, Wire.Add(device), pollMs));

    public void AddBoard(SimulatedDevice device) => checkers.Add(new BoardChecker(this, Wire.Add(device)));

    public void Start()
    {
        var config = SampleConfig.Parse(Yaml);
        Plant = new LivePlant(config, options);
        AttachCheckers();
        Controller?.OnStarted();
        _ = Plant.Start();
    }

    /// <summary>Nothing that is owed gets delivered. Only the stores survive it.</summary>
    public Task KillAsync()
    {
        foreach (var watchdog in Plant.Watchdogs)
        {
            watchdog.Stop(trips: false);
        }

        return Plant.Modules.CloseAsync();
    }

    /// <summary>Edits every module or one of them, relabels all, and holds the others to noticing nothing.</summary>
    public async Task ReloadAsync()
    {
        List<InvariantChecker> edited = Random.Next(2) == 0 ? checkers : [checkers[Random.Next(checkers.Count)]];
        edited.ForEach(checker => checker.IsEdited = !checker.IsEdited);
        checkers.ForEach(checker => checker.IsRelabelled = !checker.IsRelabelled);
        var others = checkers.Except(edited).Select(checker => checker.Source).ToList();
        var points = Plant.Tree.Branches.Where(one => others.Contains(one.Source)).SelectMany(one => one.Points);
        var watched = points.ToList();
        var changes = new SampleLog(watched);

        await Plant.ReloadAsync(SampleConfig.Parse(Yaml));

        watched.ForEach(point => point.Unsubscribe(changes));
        Assert.Empty(changes);
        Assert.All(others, source => Assert.Contains(source, Plant.Modules.Modules));
        AttachCheckers();
        Controller?.OnReloaded();
    }

    public void Collect() => checkers.ForEach(checker => checker.CollectWrites());

    public Interruption Step()
    {
        var before = Clock.Now;
        var next = Line.Step();
        var hasTimedOut = Clock.Now - before > TimeSpan.FromMilliseconds(140);
        TimedOutAt = hasTimedOut ? Clock.Now : TimedOutAt;
        Collect();
        Clock.Advance(Durations.Max(next - Clock.Now, TimeSpan.Zero));
        if (Clock.Now >= nextCheck)
        {
            nextCheck = Clock.Now + TimeSpan.FromMilliseconds(250);
            var period = Line.Forecast().ShortestPeriod;
            if (period >= StretchedPeriod || Clock.Now - periodSeenAt > TimeSpan.FromSeconds(20))
            {
                (StretchedPeriod, periodSeenAt) = (period, Clock.Now);
            }

            checkers.ForEach(checker => checker.Check());
            Controller?.Beat();
        }

        return Faults.Disturb(hasTimedOut);
    }

    private SteppedByHand RunnerOf(BusLine started)
    {
        line = started;
        return new SteppedByHand(started);
    }

    private void AttachCheckers()
    {
        foreach (var module in Plant.Modules.Modules)
        {
            checkers.Single(checker => checker.Name == module.Placed.Module.Name).Attach(module);
        }
    }
}
