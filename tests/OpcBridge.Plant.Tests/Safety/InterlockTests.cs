using OpcBridge.Core.Access;
using OpcBridge.Core.Statuses;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.Safety;

public sealed class InterlockTests : SafetyTest
{
    public InterlockTests() => Start(SampleConfig.With($"{Model}, outputPollMs: 60000, interlocks: [[DO1, DO2]]"));

    [Fact]
    public async Task No_path_closes_an_output_whose_partner_a_fresh_read_shows_on()
    {
        Module.ForceOutputs(0b01);

        var results = await Finish(Task.WhenAll(
            SetAsync("DO2", true),
            SetAsync("All", Byte(0b111)),
            CallAsync("Toggle", Byte(2)),
            CallAsync("Pulse", Byte(2), 50u)));

        Assert.All(results, result => Assert.Equal(Status.BadInvalidState, result));
        Assert.Equal([0b01], States);
    }

    [Fact]
    public async Task Of_two_clients_at_once_one_wins_and_one_request_for_both_moves_neither()
    {
        var both = await Finish(SetTogetherAsync(("DO1", true), ("DO2", true), ("DO3", true)));
        var race = await Finish(Task.WhenAll(SetAsync("DO2", true), SetAsync("DO1", true)));

        Assert.Equal([Status.BadInvalidState, Status.BadInvalidState, Status.Good], both);
        Assert.Equal([Status.Good, Status.BadInvalidState], race);
        Assert.Equal([0b100, 0b110], States);
    }

    [Fact]
    public async Task A_change_over_opens_confirms_and_only_then_closes()
    {
        Module.OutputDelay = Ms(60);
        await Finish(SetAsync("DO1", true));

        Assert.Equal(Status.Good, await Finish(SetAsync("All", Byte(0b10))));
        Assert.Equal([Status.Good, Status.Good], await Finish(SetTogetherAsync(("DO1", true), ("DO2", false))));

        Assert.Equal([0b01, 0b00, 0b10, 0b00, 0b01], States);
        Assert.True(Moves[2].At - Moves[1].At > Module.OutputDelay);
    }

    [Fact]
    public async Task Nothing_closes_beside_a_welded_partner()
    {
        await Finish(SetAsync("DO1", true));
        Module.StuckOutputs = 0b01;

        Assert.Equal(Status.BadDeviceFailure, await Finish(SetAsync("All", Byte(0b10))));
        Assert.Equal(
            [Status.BadDeviceFailure, Status.BadInvalidState],
            await Finish(SetTogetherAsync(("DO1", false), ("DO2", true))));
        Assert.Equal([0b01], States);
    }

    [Fact]
    public async Task A_closing_that_may_yet_act_keeps_its_partner_open()
    {
        Module.OutputDelay = Ms(600);

        var results = await Finish(Task.WhenAll(SetAsync("DO1", true), SetAsync("DO2", true)));

        Assert.Equal([Status.BadDeviceFailure, Status.BadInvalidState], results);
        Assert.Equal([0b01], States);
    }

    [Fact]
    public async Task A_reload_does_not_forget_a_closing_that_may_yet_act()
    {
        Module.OutputDelay = Ms(1800);
        await Finish(SetAsync("DO1", true));

        await ReloadAsync(SampleConfig.With($"{Model}, interlocks: [[DO1, DO2]]"));

        Assert.Equal(Status.BadInvalidState, await Finish(SetAsync("DO2", true)));
    }

    [Fact]
    public async Task Nor_beside_a_module_that_has_the_same_address_in_another_protocol()
    {
        static string WithAscii(int pollMs) => SampleConfig.With(
            $"{Model}, interlocks: [[DO1, DO2]] }}, {{ name: Ascii, model: WJ70, address: 1",
            $"port: COM3, pollMs: {pollMs}");
        Wire.Add(new SimulatedWj70(Placement.Factory));
        await ReloadAsync(WithAscii(pollMs: 500));
        Module.OutputDelay = Ms(1800);
        await Finish(SetAsync("DO1", true));

        await ReloadAsync(WithAscii(pollMs: 600));

        Assert.Equal(Status.BadInvalidState, await Finish(SetAsync("DO2", true)));
    }

    [Fact]
    public async Task A_module_that_is_found_with_two_on_says_so_and_is_left_alone()
    {
        Module.ForceOutputs(0b11);
        Run(Ms(61_000));
        Assert.Equal("true", Show("Line1.M._Status.InterlockViolated"));
        Assert.StartsWith("DO1 and DO2 are on together", Show("Line1.M._Status.LastError"));

        await Finish(SetAsync("DO2", false));

        Assert.Equal("false", Show("Line1.M._Status.InterlockViolated"));
        Assert.Equal([0b11, 0b01], States);
    }

    [Fact]
    public async Task A_power_on_pattern_is_held_to_the_interlocks()
    {
        await ReloadAsync(SampleConfig.With("model: WJ70, address: 2, interlocks: [[DO0, DO3]]"));

        var result = await WriteAsync(
            "Line1.M.Config.PowerOnOutputs", Byte(0b1001), Operator with { Role = Role.Engineer });

        Assert.Equal(Status.BadInvalidState, result);
    }
}
