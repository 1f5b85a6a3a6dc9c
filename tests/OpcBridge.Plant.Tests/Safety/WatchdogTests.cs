using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.Safety;

public sealed class WatchdogTests : SafetyTest
{
    private const string Off = "Line1.M.DO.DO1: false";

    private uint beats;

    private string State => $"{Show("_Watchdogs.Plc.Tripped")} {Show("_Watchdogs.Plc.Safe")}";

    [Fact]
    public async Task A_frozen_heartbeat_trips_it_and_the_next_change_clears_it_without_moving_anything()
    {
        await StartAndSwitchOnAsync();

        for (var i = 0; i < 6; i++)
        {
            await Finish(WriteAsync("_Watchdogs.Plc.Heartbeat", beats));
        }

        Assert.Equal("true true", State);
        await BeatAsync();
        Run(Ms(3000));
        Assert.Equal("false false", State);
        Assert.Equal([0b11, 0b10], States);
        Assert.Equal(
            [
                "_Watchdogs.Plc.Tripped false>true Good",
                "Line1.M.DO.DO1 true>false Good",
                "_Watchdogs.Plc.Tripped true>false Good",
            ],
            ByRules);
        Assert.DoesNotContain(Store.Trail, record => record.Node.EndsWith("Heartbeat", StringComparison.Ordinal));
    }

    [Fact]
    public void The_first_heartbeat_has_the_grace_time()
    {
        Start(Config(Off, "graceMs: 9000"));

        Run(Ms(7900));
        Assert.Equal("false false", State);
        Run(Ms(200));
        Assert.Equal("true true", State);
    }

    [Fact]
    public async Task While_it_is_tripped_no_path_gives_an_output_another_value()
    {
        Start(Config(Off, "graceMs: 0"));

        var results = await Finish(Task.WhenAll(
            SetAsync("DO1", true),
            SetAsync("All", Byte(0b101)),
            CallAsync("Toggle", Byte(1)),
            CallAsync("Pulse", Byte(1), 100u),
            SetAsync("DO1", false),
            SetAsync("All", Byte(0b110))));

        Assert.Equal([.. Enumerable.Repeat(Status.BadInvalidState, 4), Status.Good, Status.Good], results);
        Assert.Equal([0b110], States);
    }

    [Fact]
    public async Task A_write_that_waited_at_the_trip_stays_withdrawn_and_its_neighbour_in_the_request_goes_on()
    {
        Start(Config(Off, "graceMs: 1500"));
        var write = SetTogetherAsync(("DO1", true), ("DO2", true));

        Clock.Advance(Ms(600));
        await BeatAsync();

        Assert.Equal([Status.BadInvalidState, Status.Good], await Finish(write));
        Assert.Equal([0b10], States);
    }

    [Fact]
    public async Task Safe_values_reach_a_module_that_comes_back_and_an_output_that_another_master_moves()
    {
        Start(Config("Line1.M.DO.DO1: true"));
        await BeatAsync();
        Module.PowerOff();
        Run(Ms(8000));
        Assert.Equal("true false", State);

        Module.PowerOn();
        Run(Ms(2000));
        Module.ForceOutputs(0b100);
        Run(Ms(2500));

        Assert.Equal([0b001, 0b100, 0b101], States);
        Assert.Equal("true true", State);
    }

    [Fact]
    public async Task A_welded_relay_is_tried_again_without_starving_the_inputs_and_is_never_called_safe()
    {
        await StartAndSwitchOnAsync(", settleMs: 10000");
        Module.StuckOutputs = 1;

        Run(Ms(60_000));
        Assert.Equal(("true false", "false"), (State, Show("Line1.M.DI.DI1")));
        Module.StuckOutputs = 0;
        Run(Ms(12_000));

        Assert.Equal("true true", State);
        Assert.Equal(
            ["Line1.M.DO.DO1 true>false Bad_DeviceFailure", "Line1.M.DO.DO1 true>false Good"], ByRules.Skip(1));
    }

    [Fact]
    public async Task A_reload_keeps_its_time_and_its_state_and_a_shorter_timeout_trips_nothing()
    {
        await StartAndSwitchOnAsync();

        await ReloadAsync(Config(Off, module: ", holdMs: 1").Replace("timeoutMs: 5000", "timeoutMs: 500"));
        Run(Ms(3900));
        Assert.Equal("false false", State);
        Run(Ms(200));
        Assert.Equal("true true", State);
        await ReloadAsync(Config(Off));
        Assert.Equal(Status.BadInvalidState, await SetAsync("DO1", true));
        await ReloadAsync(SampleConfig.With(Model));

        Assert.Equal(Status.Good, await Finish(SetAsync("DO1", true)));
        Assert.DoesNotContain(Plant.Tree.Items, item => item.Path.StartsWith("_Watchdogs", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("hold", 0b11)]
    [InlineData("safe", 0b10)]
    public async Task A_stop_drives_the_safe_values_only_if_the_file_says_so(string onStop, int outputs)
    {
        Start(Config(Off, $"onStop: {onStop}"));
        await Finish(SetAsync("All", Byte(0b11)));

        await StopAsync();

        Assert.Equal(outputs, Module.Outputs);
    }

    [Fact]
    public async Task Tags_that_overlap_a_safe_bit_are_held_to_it_and_a_command_is_only_acknowledged()
    {
        var (drive, stops) = (Wire.Add(new SimulatedDevice(Placement.Factory with { Address = 2 })), 0);
        drive.Set(3, 0, 0b11, 0);
        drive.Written += (_, offset, _) => stops += offset;
        Start(WithTags(
            "{ name: Word, offset: 0 }, { name: Run, offset: 0, bit: 0 }, { name: Stop, offset: 1, readback: false }",
            "Line1.M.G.Run: false, Line1.M.G.Stop: 1"));
        Run(Ms(5000));
        Assert.Equal((0b10, 1, "true true Uncertain_SubstituteValue"), (drive.Memory[(3, 0)], stops, State));

        Assert.Equal(
            Status.BadInvalidState, await WriteAsync("Line1.M.G.Word", TypedValue.OfInteger(PointType.UInt16, 5)));
        Assert.Equal(
            Status.Good, await Finish(WriteAsync("Line1.M.G.Word", TypedValue.OfInteger(PointType.UInt16, 4))));
    }

    [Fact]
    public async Task An_analog_output_is_held_through_both_its_nodes_and_is_written_once()
    {
        Wire.Add(new SimulatedXp3018(Placement.Factory with { Address = 2 }));
        Start(SampleConfig.With("model: XP3018-2A2K4M1, address: 2")
            + "\nwatchdogs: [{ name: Plc, timeoutMs: 99, graceMs: 0, outputs: { Line1.M.AO.AO5.Signal: 7.333 } }]");
        Run(Ms(9000));

        Assert.Equal(("true true", 2), (State, ByRules.Count()));
        Assert.Equal(Status.BadInvalidState, await WriteAsync("Line1.M.AO.AO5", 50f));
    }

    [Theory]
    [InlineData(ModbusError.IllegalValue)]
    [InlineData(ModbusError.Acknowledge)]
    [InlineData(ModbusError.Busy)]
    public void A_register_that_does_not_take_its_value_holds_up_no_other(ModbusError error)
    {
        var drive = Wire.Add(new SimulatedDevice(Placement.Factory with { Address = 2 }));
        drive.Set(3, 0, 7, 7);
        drive.Intercept = (request, serve) => request is { Function: > 4, Start: 0 } ? request.Refuse(error) : serve();

        Start(WithTags("{ name: A, offset: 0 }, { name: B, offset: 1 }", "Line1.M.G.A: 0, Line1.M.G.B: 0"));

        Assert.Equal((7, 0, "true false"), (drive.Memory[(3, 0)], drive.Memory[(3, 1)], State));
    }

    [Fact]
    public void A_tag_that_nobody_watches_is_polled_while_it_is_held()
    {
        var drive = Wire.Add(new SimulatedDevice(Placement.Factory with { Address = 2 }));
        drive.Set(3, 0, 7);
        Start(WithTags("{ name: A, offset: 0, poll: watched }", "Line1.M.G.A: 0"));
        Run(Ms(5000));

        drive.Set(3, 0, 77);
        Run(Ms(500));
        Assert.Equal((0, "true true"), (drive.Memory[(3, 0)], State));
        drive.PowerOff();
        Run(Ms(3000));
        Assert.Equal("true false", State);
    }

    [Fact]
    public async Task A_stop_reaches_a_module_that_has_only_just_come_back()
    {
        Start(Config("Line1.M.DO.DO1: true", "onStop: safe"));
        Module.PowerOff();
        Run(Ms(3000));
        Module.PowerOn();

        await StopAsync();

        Assert.Equal(1, Module.Outputs);
    }

    [Theory]
    [InlineData("DO.All: 255", 8)]
    [InlineData("DO.All: 255", 1)]
    [InlineData("DO.DO1: true", 8)]
    public async Task The_printed_bound_holds_though_all_the_other_modules_die_at_the_trip(string value, int guarded)
    {
        var numbers = Enumerable.Range(2, 8).ToList();
        var modules = numbers.ConvertAll(n => Wire.Add(new SimulatedSpd3(new((byte)n, new(38_400)), 8, 8)));
        var (items, outputs) = (
            string.Join(", ", numbers.Select(n => $"{{ name: M{n}, model: SPD3880, address: {n} }}")),
            string.Join(", ", numbers.TakeLast(guarded).Select(n => $"L.M{n}.{value}")));
        Start($$"""
            buses: [{ name: L, port: COM3, baud: 38400, pollMs: 0, modules: [{{items}}] }]
            watchdogs: [{ name: Plc, timeoutMs: 1000, outputs: { {{outputs}} } }]
            """);
        var bound = Plant.ForecastOutputs().First(output => output.Module == "L.M9");
        await BeatAsync();
        var (timeout, movedAt) = (Clock.Now + Ms(1000), TimeSpan.Zero);
        modules[^1].OutputsMoved += (_, _) => movedAt = Wire.Now;

        Run(Ms(990));
        modules[..^1].ForEach(other => other.PowerOff());
        Run(Ms(20_000));

        Assert.InRange(movedAt - timeout, bound.SafeDelay / 6, bound.SafeDelay);
    }

    private static string WithTags(string tags, string outputs) =>
        SampleConfig.With(
            $"model: modbus, address: 2, tags: [{{ group: G, table: holding, writable: true, tags: [{tags}] }}]")
        + $"\nwatchdogs: [{{ name: Plc, timeoutMs: 99, graceMs: 0, outputs: {{ {outputs} }} }}]";

    private static string Config(string outputs, string keys = "graceMs: 30000", string module = "") =>
        SampleConfig.With(Model + module)
            + $"\nwatchdogs: [{{ name: Plc, timeoutMs: 5000, {keys}, outputs: {{ {outputs} }} }}]";

    private Task<Status> BeatAsync() => WriteAsync("_Watchdogs.Plc.Heartbeat", ++beats);

    private async Task StartAndSwitchOnAsync(string module = "")
    {
        Start(Config(Off, module: module));
        await BeatAsync();
        Assert.Equal(Status.Good, await Finish(SetAsync("All", Byte(0b11))));
    }
}
