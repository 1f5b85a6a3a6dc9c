using OpcBridge.Devices.Tags;
using static OpcBridge.Devices.Tests.Support.OrdinaryDevices;

namespace OpcBridge.Devices.Tests.Writing;

/// <summary>Commands that must not be sent, though the write that they belong to has begun.</summary>
public class WithdrawalTests : RigTests
{
    [Fact]
    public async Task No_command_of_a_long_request_leaves_after_its_deadline_and_those_before_are_read_back()
    {
        var driver = Rig.Add("SPD3840", new SimulatedSpd3(Placement.Factory));
        Rig.Settle();
        using var deadline = new CancellationTokenSource(Ms(500), Rig.Clock);
        var end = Rig.Now + Ms(500);
        PointWrite[] writes =
            [.. Enumerable.Range(0, 40).Select(i => new PointWrite(driver.Point("DO.DO1"), i % 2 == 0))];

        var outcomes = await Rig.Finish(driver, driver.WriteAsync(writes, deadline.Token));

        var commands = Rig.Traffic!.Where(traffic => traffic.Request[1] == 0x05).ToList();
        Assert.InRange(commands[^1].Start, end - Ms(200), end);
        Assert.Equal(
            [
                .. commands.Select(_ => WriteOutcome.Confirmed),
                .. Enumerable.Repeat(WriteOutcome.NotSent, 40 - commands.Count),
            ], outcomes);
    }

    [Fact]
    public async Task A_lost_command_is_not_sent_again_after_the_deadline()
    {
        var (module, driver) = Rig.AddWp8028();
        Rig.Settle();
        Rig.Inject("01 05", Fault.LostRequest);
        using var deadline = new CancellationTokenSource(Ms(100), Rig.Clock);

        var outcomes = await Rig.Finish(
            driver, driver.WriteAsync([new(driver.Point("DO.DO1"), true)], deadline.Token));

        Assert.Equal((WriteOutcome.Unknown, 0), (outcomes[0], module.Outputs));
    }

    [Theory]
    [InlineData(0b0000, WriteOutcome.Confirmed, new[] { 0b0000, 0b0001 })]
    [InlineData(0b1000, WriteOutcome.ReadbackDiffers, new int[0])]
    public async Task Where_all_takes_several_commands_no_relay_closes_until_the_old_one_has_opened(
        int stuck, WriteOutcome outcome, int[] expected)
    {
        var module = new SimulatedSpd3(Placement.Factory);
        var driver = Rig.Add("SPD3840", module);
        module.ForceOutputs(0b1000);
        module.StuckOutputs = stuck;
        var states = module.WatchOutputs();

        Assert.Equal(outcome, await Rig.Write(driver, "DO.All", 0b0001));
        Assert.Equal(expected, states);
    }

    [Theory]
    [InlineData(2, WriteOutcome.ModuleFault, 0b0011)]
    [InlineData(0, WriteOutcome.AddressRefused, 0b0000)]
    public async Task All_is_a_refusal_only_if_no_relay_has_moved(int relays, WriteOutcome outcome, int moved)
    {
        var module = new SimulatedSpd3(Placement.Factory, relays: relays);
        var driver = Rig.Add("SPD3840", module);

        Assert.Equal((outcome, moved), (await Rig.Write(driver, "DO.All", 0b1111), module.Outputs));
    }

    [Theory]
    [InlineData(200, 0)]
    [InlineData(60_000, 1)]
    public async Task A_neighbours_write_never_fires_a_bit_that_clears_itself(int clearsAfterMs, int cutShort)
    {
        var device = new SimulatedDevice(Placement.Factory);
        device.Set(Holding, 0, 0x0100);
        var (starts, cleared, clearsAt) = (0, 0, TimeSpan.MaxValue);
        device.Written += (_, _, value) =>
        {
            (starts, clearsAt) = (value & 1) != 0 ? (starts + 1, Rig.Now + Ms(clearsAfterMs)) : (starts, clearsAt);
            cleared += (value & 1) == 0 && Rig.Now < clearsAt ? 1 : 0;
        };
        device.Live = (_, _) => Rig.Now >= clearsAt ? device.Memory[(Holding, 0)] & ~1 : null;
        var bit = Register(0) with { Type = TagType.Bool };
        var driver = Rig.Add(
            device, bit with { Path = "Start", Bit = 0, ReadsBack = false }, bit with { Path = "Lamp", Bit = 1 });

        var outcomes = await Rig.Write(driver, ("Start", 1), ("Lamp", 1));

        Assert.Equal([WriteOutcome.Unconfirmed, WriteOutcome.Confirmed], outcomes);
        Assert.Equal((1, cutShort, 0x0102), (starts, cleared, device.Memory[(Holding, 0)]));
    }
}
