using OpcBridge.Core.Access;
using OpcBridge.Core.Statuses;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Tests.Safety;
using OpcBridge.Plant.Tests.Support;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.OutOfService;

public sealed class OutOfServiceTests : SafetyTest, IDisposable
{
    private const string Enabled = "Line1.M._Status.Enabled";
    private const string Hidden = "null Bad_OutOfService";

    private static readonly string Config = SampleConfig.With(Model);
    private static readonly Caller Engineer = Operator with { Role = Role.Engineer };

    private readonly TemporaryFolder folder = new();
    private readonly List<byte[]> requests = [];

    public OutOfServiceTests() => Wire.Carried += traffic => requests.Add(traffic.Request);

    private static string Fixture =>
        File.ReadAllText(Repository.PathOf("tests/OpcBridge.Plant.Tests/OutOfService/Version1/out-of-service.json"));

    [Fact]
    public async Task Its_values_and_writes_are_out_of_service_and_it_is_sent_nothing()
    {
        Start(Config);
        await Finish(SetAsync("DO1", true));
        var waiting = SetAsync("DO2", true);

        Assert.Equal(Status.Good, await WriteAsync(Enabled, false, Engineer));
        requests.Clear();
        var results = await Finish(Task.WhenAll(
            waiting, SetAsync("DO1", false), CallAsync("Toggle", Byte(1)), CallAsync("Pulse", Byte(3), 100u)));
        await Find<PlantPoint>("Line1.M.DI.DI1").Freshness!.RefreshAsync();
        Run(Ms(120_000));

        Assert.All(results, result => Assert.Equal(Status.BadOutOfService, result));
        Assert.Equal([Hidden, Hidden, "false"], [Show("Line1.M.DI.DI1"), Show("Line1.M.DO.DO1"), Show(Enabled)]);
        Assert.Empty(requests);
        Assert.Equal([1], States);
    }

    [Fact]
    public async Task Once_it_is_back_it_shows_only_what_it_says_now_and_no_output_moves()
    {
        Start(Config);
        var samples = new SampleLog(Find<PlantPoint>("Line1.M.DO.All"));
        await WriteAsync(Enabled, false, Engineer);
        Module.ForceOutputs(5);

        await WriteAsync(Enabled, true, Engineer);
        Run(Ms(10_000));

        Assert.Equal(
            [Hidden, "null Bad_WaitingForInitialData", "5 Good"],
            samples.Select(sample => sample.Replace("Line1.M.DO.All ", "")));
        Assert.Equal([5], States);
    }

    [Fact]
    public async Task It_still_gets_the_end_of_its_pulse_and_its_safe_values_also_after_an_outage()
    {
        Start(
            Config + "\nwatchdogs: [{ name: Plc, timeoutMs: 99, graceMs: 20000, outputs: { Line1.M.DO.DO2: true } }]");
        await Finish(CallAsync("Pulse", Byte(1), 3000u));
        await WriteAsync(Enabled, false, Engineer);
        var samples = new SampleLog(Find<PlantPoint>("Line1.M.DO.All"));

        Run(Ms(10_000));
        Module.PowerOff();
        Run(Ms(30_000));
        Assert.Equal("false", Show("_Watchdogs.Plc.Safe"));
        Module.PowerOn();
        Run(Ms(30_000));
        requests.Clear();
        Run(Ms(30_000));

        Assert.Equal([0b01, 0b00, 0b10], States);
        Assert.InRange(Moves[1].At - Moves[0].At, Ms(2995), Ms(3050));
        Assert.Equal("true Uncertain_SubstituteValue", Show("_Watchdogs.Plc.Safe"));
        Assert.Empty(samples);
        Assert.Empty(requests);
    }

    [Fact]
    public async Task Safe_is_uncertain_as_soon_as_the_module_is_taken_out()
    {
        Start(Config + "\nwatchdogs: [{ name: Plc, timeoutMs: 99, graceMs: 99, outputs: { Line1.M.DO.DO2: true } }]");
        Run(Ms(1000));
        Assert.Equal("true", Show("_Watchdogs.Plc.Safe"));

        await WriteAsync(Enabled, false, Engineer);
        Run(Ms(10));

        Assert.Equal("true Uncertain_SubstituteValue", Show("_Watchdogs.Plc.Safe"));
    }

    [Fact]
    public async Task Another_device_in_its_place_gets_no_safe_value_until_the_right_one_is_back()
    {
        var device = Wire.Add(new SimulatedDevice(Placement.Factory with { Address = 2 }));
        var writes = 0;
        device.Written += (_, _, _) => writes++;
        device.Set(3, 0, [0, 70]);
        Start(SampleConfig.With(
            "model: modbus, address: 2, identity: [{ table: holding, offset: 1, range: [70, 73] }], "
                + "tags: [{ name: X, table: holding, offset: 0, writable: true }]")
            + "\nwatchdogs: [{ name: Plc, timeoutMs: 99, graceMs: 20000, outputs: { Line1.M.X: 7 } }]");
        await WriteAsync(Enabled, false, Engineer);

        device.Set(3, 1, [5]);
        Run(Ms(30_000));
        Assert.Equal((0, "false"), (writes, Show("_Watchdogs.Plc.Safe")));

        device.Set(3, 1, [70]);
        Run(Ms(3000));
        Assert.Equal((1, "true Uncertain_SubstituteValue"), (writes, Show("_Watchdogs.Plc.Safe")));
    }

    [Fact]
    public async Task An_edit_that_starts_it_again_changes_no_status()
    {
        Start(Config);
        await WriteAsync(Enabled, false, Engineer);
        var samples = new SampleLog(Find<PlantPoint>("Line1.M.DO.All"));

        await ReloadAsync(SampleConfig.With($"{Model}, pollMs: 700"));
        Run(Ms(1000));

        Assert.All(samples, sample => Assert.EndsWith(Hidden, sample));
        Assert.Equal(Hidden, Show("Line1.M.DO.All"));
    }

    [Fact]
    public async Task A_dead_module_behind_a_dead_port_stops_counting_as_a_fault()
    {
        Wire.Adapter.IsUnplugged = true;
        Start(SampleConfig.With(
            "model: modbus, address: 2, dynamicTags: read, tags: [{ name: V, table: input, offset: 0 }]"));
        var dynamic = Plant.FindDynamic("Line1.M.40001")!;
        Assert.Equal("true", Show("Line1.M._System._Error"));

        await WriteAsync("Line1.M._System._Enabled", false, Engineer);

        Assert.Equal(["false", "true"], [Show("Line1.M._System._Error"), Show("Line1.M._System._NoError")]);
        Assert.Equal([Hidden, Hidden], [Show("Line1.M._Status.Online"), Show("Line1._Status.Connected")]);
        Assert.Equal(Status.BadOutOfService, dynamic.Current.Status);
        Assert.False(Plant.SnapshotBuses()[0].Lines[0].IsInService);
    }

    [Fact]
    public async Task Only_an_engineer_sets_it_and_nobody_while_the_file_does()
    {
        Start(Config);
        Assert.Equal(Status.BadUserAccessDenied, await WriteAsync(Enabled, false));

        await ReloadAsync(SampleConfig.With($"{Model}, enabled: false"));
        Assert.Equal(Status.BadNotWritable, await WriteAsync(Enabled, true, Engineer));
        Assert.Equal(Hidden, Show("Line1.M.DI.DI1"));

        await ReloadAsync(Config);
        Run(Ms(1000));
        Assert.Equal(("true", "false"), (Show(Enabled), Show("Line1.M.DI.DI1")));
    }

    [Fact]
    public async Task The_state_is_on_the_disk_before_the_write_is_answered()
    {
        Start(Config, folder.PathOf("data"));

        await WriteAsync(Enabled, false, Engineer);

        Assert.Equal(Fixture.ReplaceLineEndings(), File.ReadAllText(folder.PathOf("data/out-of-service.json")));
    }

    [Theory]
    [InlineData("name: M", "name: M", "false")]
    [InlineData("name: M", "name: Renamed", "false")]
    [InlineData("COM3", "COM4", "false")]
    [InlineData("address: 1", "address: 2", "false")]
    [InlineData("M, model: WP8028ADAM, address: 1", "Other, model: WP8028ADAM, address: 2", "true")]
    public void It_survives_a_restart_and_follows_its_module_through_an_edit(string old, string edited, string enabled)
    {
        folder.Write("out-of-service.json", Fixture);

        Start(Config.Replace(old, edited), folder.PathOf(""));

        Assert.Equal(enabled, Show(Plant.Tree.Points.Single(point => point.Name == "Enabled").Path));
        Assert.Equal(enabled == "false", requests.Count == 0);
        Assert.Equal(enabled == "false", Plant.FindWarnings().Any(warning => warning.Contains("out of service")));
    }

    [Fact]
    public async Task A_disk_that_fails_does_not_keep_it_in_service_and_the_result_says_so()
    {
        Start(Config, folder.Write("not-a-folder", ""));

        Assert.Equal(Status.GoodCompletesAsynchronously, await WriteAsync(Enabled, false, Engineer));
        Assert.Equal(Hidden, Show("Line1.M.DI.DI1"));
    }

    public void Dispose() => folder.Dispose();
}
