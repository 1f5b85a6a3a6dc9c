using OpcBridge.Core.Auditing;
using OpcBridge.Core.Statuses;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Tests.Safety;
using OpcBridge.Plant.Tests.Support;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.Reloading;

/// <summary>An edit disturbs only what it changes.</summary>
public sealed class ReloadTests : SafetyTest
{
    private const string Meter = "name: Meter, model: modbus, address: 2, tags: [{ name: V, table: holding, offset: 0";

    private readonly SimulatedDevice meter;

    public ReloadTests()
    {
        meter = Wire.Add(new SimulatedDevice(Placement.Factory with { Address = 2 }));
        meter.Set(3, 0, 10, 11);
    }

    private IEnumerable<string> Edits => Store.Trail.Where(record => record.Kind == AuditKind.Reload)
        .Select(record => $"{record.NewValue} {record.Detail} {record.Node[7..]}");

    [Theory]
    [InlineData(", labels: { DI1: Guard }", "", "Line1.M")]
    [InlineData(", history: false", "", "Line1.M")]
    [InlineData("", ", label: Voltage, description: At the feeder", "Line1.Meter")]
    [InlineData("", ", history: true, deadband: 2", "Line1.Meter")]
    public async Task A_label_or_a_recording_changes_no_status(string moduleKeys, string tagKeys, string changed)
    {
        Start(Config());
        var before = Plant.Tree.Points.ToDictionary(point => point, point => point.Description);
        var samples = new SampleLog(Plant.Tree.Points);

        await ReloadAsync(Config(moduleKeys, tagKeys));
        Run(Ms(10_000));

        Assert.Empty(samples);
        Assert.Equal(before.Keys, Plant.Tree.Points);
        Assert.Contains(before, pair => pair.Key.Description != pair.Value);
        Assert.Equal([$"changed module {changed}"], Edits);
    }

    [Theory]
    [InlineData($", {{ {Meter}, type: int16 }}] }}", "changed module Line1.Meter")]
    [InlineData($", {{ {Meter} }}] }}, {{ name: Dead, model: SPD3840, address: 9 }}", "added module Line1.Dead")]
    [InlineData("", "removed module Line1.Meter")]
    public async Task Another_module_stays_good_and_its_waiting_writes_go_on(string others, string edit)
    {
        Start(Config());
        var samples = new SampleLog(PointsUnder("Line1.M"));
        var write = SetAsync("DO1", true);

        await ReloadAsync(Bus($"{{ name: M, {Model} }}{others}"));
        Run(Ms(30_000));

        Assert.Equal(Status.Good, await write);
        Assert.Equal(["Line1.M.DO.DO1 true Good", "Line1.M.DO.All 1 Good"], samples);
        Assert.Equal([edit], Edits);
    }

    [Fact]
    public async Task A_point_keeps_its_subscribers_and_never_shows_the_old_value_under_the_new_scale()
    {
        Start(Config(tagKeys: ", scale: 1"));
        var samples = new SampleLog(Find<PlantPoint>("Line1.Meter.V"));

        await ReloadAsync(Config(tagKeys: ", scale: 2"));
        Run(Ms(1000));

        Assert.Equal(["Line1.Meter.V null Bad_WaitingForInitialData", "Line1.Meter.V 20 Good"], samples);
    }

    [Fact]
    public async Task A_point_of_another_type_is_another_point_and_the_old_one_is_not_left_good()
    {
        Start(Config());
        var old = Find<PlantPoint>("Line1.Meter.V");

        await ReloadAsync(Config(tagKeys: ", type: int16"));
        Run(Ms(1000));

        Assert.Equal((Status.BadNoCommunication, "10"), (old.Current.Status, Show("Line1.Meter.V")));
    }

    [Fact]
    public async Task A_key_of_the_bus_restarts_only_the_modules_that_take_it_from_there()
    {
        Start(Config(", pollMs: 100"));

        await ReloadAsync(Config(", pollMs: 100").Replace("port: COM3", "port: COM3, pollMs: 300"));

        Assert.Equal(["changed module Line1.Meter"], Edits);
    }

    [Theory]
    [InlineData(600_000)]
    [InlineData(0)]
    public async Task A_module_with_a_long_round_comes_and_goes_without_a_neighbours_value_lapsing(int pollMs)
    {
        meter.Set(3, 0, new int[10_000]);
        var tags = Enumerable.Range(0, 80)
            .Select(i => $"{{ name: T{i}, table: holding, offset: {i * 125}, count: 125 }}");
        var alone = Bus($"{{ name: M, {Model} }}");
        Start(alone);
        var samples = new SampleLog(PointsUnder("Line1.M"));

        await ReloadAsync(Bus($"{{ name: M, {Model} }}, "
            + $"{{ name: Big, model: modbus, address: 2, pollMs: {pollMs}, tags: [{string.Join(", ", tags)}] }}"));
        Run(Ms(200_000));
        Assert.Equal(Status.Good, Find<PlantPoint>("Line1.Big.T79").Current.Status);
        await ReloadAsync(alone);
        Run(Ms(10_000));

        Assert.Empty(samples);
    }

    [Theory]
    [InlineData("")]
    [InlineData(", pollMs: 70")]
    public async Task A_new_module_that_is_absent_does_not_make_a_pulse_end_late(string edit)
    {
        Start(Config());
        await Finish(CallAsync("Pulse", Byte(1), 1500u));

        await ReloadAsync(
            Bus($"{{ name: Dead, model: SPD3840, address: 9, timeoutMs: 5000 }}, {{ name: M, {Model}{edit} }}"));
        Run(Ms(20_000));

        Assert.InRange(Moves[1].At - Moves[0].At, Ms(1495), Ms(1550));
    }

    [Fact]
    public async Task A_module_that_begins_to_listen_has_its_pulse_ended_first()
    {
        Start(SampleConfig.With(Model));
        await Finish(CallAsync("Pulse", Byte(1), 60_000u));

        await ReloadAsync(SampleConfig.With(Model, "port: COM3, mode: listen"));

        Assert.Equal([1, 0], States);
    }

    [Fact]
    public async Task Watchdogs_and_aliases_are_audited_and_one_that_stays_is_not_disturbed()
    {
        static string Watchdog(string name) =>
            $"{{ name: {name}, timeoutMs: 60000, outputs: {{ Line1.M.DO.DO1: false }} }}";
        Start($"{Config()}\nwatchdogs: [{Watchdog("A")}, {Watchdog("B")}]");
        var samples = new SampleLog(Plant.Tree.Points.Except(PointsUnder("_Watchdogs.B")));

        await ReloadAsync($"{Config()}\nwatchdogs: [{Watchdog("A")}, {Watchdog("C")}]\naliases: {{ Io: Line1.M }}");

        Assert.Empty(samples);
        Assert.Equal(["added watchdog _Watchdogs.C", "removed watchdog _Watchdogs.B", "added alias Io"], Edits);
    }

    private static string Bus(string modules) => $"buses: [{{ name: Line1, port: COM3, modules: [{modules}] }}]";

    private static string Config(string moduleKeys = "", string tagKeys = "") =>
        Bus($"{{ name: M, {Model}{moduleKeys} }}, {{ {Meter}{tagKeys} }}] }}");
}
