using OpcBridge.Devices.Drivers;

namespace OpcBridge.Devices.Tests.Writing;

public class WriteTests : RigTests
{
    private const string SetDo1 = "01 05 00 00 FF 00 8C 3A";
    private const string ReadOutputs = "01 01 00 00 00 08 3D CC";

    private readonly SimulatedWp8028 module;
    private readonly ModuleDriver driver;

    public WriteTests()
    {
        (module, driver) = Rig.AddWp8028();
        Rig.Settle();
    }

    [Fact]
    public async Task A_stuck_output_fails_alone_and_shows_what_was_read()
    {
        module.StuckOutputs = 0b01;

        var outcomes = await Rig.Write(driver, ("DO.DO1", 1), ("DO.DO2", 1));

        Assert.Equal([WriteOutcome.ReadbackDiffers, WriteOutcome.Confirmed], outcomes);
        Assert.Equal((Status.Good, 0b10), driver.Read("DO.All"));
        Assert.Single(Rig.Traffic!, traffic => traffic.Request[1] == 0x0F);
        Assert.Contains("DO.DO1 does not show what was written", Assert.Single(Rig.Warnings));
    }

    [Theory]
    [InlineData(95, WriteOutcome.Confirmed)]
    [InlineData(200, WriteOutcome.ReadbackDiffers)]
    public async Task A_value_that_shows_late_is_read_again_within_the_settling_time(int delayMs, WriteOutcome outcome)
    {
        module.OutputDelay = Ms(delayMs);

        Assert.Equal(outcome, await Rig.Write(driver, "DO.DO1", 1));
        Assert.Single(Rig.Requests, SetDo1);
    }

    [Fact]
    public async Task A_lost_reply_is_settled_by_readback_and_not_resent()
    {
        Rig.Inject(SetDo1, Fault.LostReply);

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "DO.DO1", 1));
        Assert.Single(Rig.Requests, SetDo1);
    }

    [Fact]
    public async Task A_lost_request_is_sent_again_only_after_a_readback()
    {
        Rig.Inject(SetDo1, Fault.LostRequest);

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "DO.DO1", 1));
        Assert.Contains(ReadOutputs, Rig.Requests.Skip(1).TakeWhile(request => request != SetDo1));
        Assert.Equal(2, Rig.Requests.Count(request => request == SetDo1));
    }

    [Fact]
    public async Task Without_reply_or_readback_the_outcome_is_unknown_and_nothing_is_replayed()
    {
        module.PowerOff();

        var first = driver.Write(("DO.DO1", 1));
        var second = await Rig.Write(driver, "DO.DO2", 1);
        Assert.Equal((WriteOutcome.Unknown, WriteOutcome.NotSent), ((await first)[0], second));
        Assert.Equal(Status.UncertainNoCommunicationLastUsableValue, driver.Read("DO.DO1").Status);

        module.PowerOn();
        Rig.Run(20_000);
        Assert.Equal((Status.Good, 0), driver.Read("DO.All"));
        Assert.Single(Rig.Traffic!, traffic => traffic.Request[1] == 0x05);
    }

    [Fact]
    public async Task An_acknowledged_write_that_cannot_be_read_back_is_not_good()
    {
        Rig.Inject(ReadOutputs, Fault.LostReply, times: 100);

        Assert.Equal(WriteOutcome.Unknown, await Rig.Write(driver, "DO.DO1", 1));
        Assert.Equal(Status.UncertainNoCommunicationLastUsableValue, driver.Read("DO.DO1").Status);
    }

    [Fact]
    public async Task A_write_to_an_offline_module_is_refused_at_once()
    {
        module.PowerOff();
        Rig.Run(2000);

        var write = driver.Write(("DO.DO1", 1));

        Assert.True(write.IsCompleted);
        Assert.Equal([WriteOutcome.NotSent], await write);
    }

    [Fact]
    public async Task On_then_off_is_a_pulse_in_two_requests_or_in_one()
    {
        var states = module.WatchOutputs();

        var on = driver.Write(("DO.DO1", 1));
        var off = driver.Write(("DO.DO1", 0));
        var both = await Rig.Write(driver, ("DO.DO2", 1), ("DO.All", 0));

        Assert.Equal(Enumerable.Repeat(WriteOutcome.Confirmed, 4), [.. await on, .. await off, .. both]);
        Assert.Equal([1, 0, 2, 0], states);
    }

    [Fact]
    public async Task Outputs_move_in_the_order_of_the_request()
    {
        module.ForceOutputs(0b1_0000);
        var states = module.WatchOutputs();

        await Rig.Write(driver, ("DO.DO1", 1), ("DO.DO5", 0), ("DO.DO2", 1));

        Assert.Equal([0b1_0001, 0b0_0001, 0b0_0011], states);
    }

    [Fact]
    public async Task Refused_items_do_not_stop_the_others()
    {
        var relays = Rig.Add("SPD3840", new SimulatedSpd3(Placement.Factory with { Address = 2 }));

        var outcomes = await Rig.Write(relays, ("DI.DI1", 1), ("DO.All", 16), ("DO.DO4", 1));

        Assert.Equal([WriteOutcome.NotWritable, WriteOutcome.OutOfRange, WriteOutcome.Confirmed], outcomes);
    }

    [Fact]
    public async Task A_byte_that_was_only_partly_sent_does_not_claim_that_nothing_moved()
    {
        var spd = new SimulatedSpd3(Placement.Factory with { Address = 2 });
        var relays = Rig.Add("SPD3840", spd);

        var write = relays.Write(("DO.All", 15));
        Rig.RunUntil(() => spd.Outputs != 0);
        Rig.Line.Adapter.IsUnplugged = true;

        Assert.Equal([WriteOutcome.Unknown], await Rig.Finish(relays, write));
    }

    [Fact]
    public async Task A_write_that_is_withdrawn_in_time_is_never_sent()
    {
        using var withdraw = new CancellationTokenSource();
        var write = driver.WriteAsync([new(driver.Point("DO.DO1"), true)], withdraw.Token);
        await withdraw.CancelAsync();

        Assert.Equal([WriteOutcome.NotSent], await Rig.Finish(driver, write));
        Assert.DoesNotContain(SetDo1, Rig.Requests);
    }

    [Fact]
    public async Task Stopping_answers_waiting_writes_and_sends_nothing()
    {
        var waiting = driver.Write(("DO.DO1", 1));

        Rig.Bus.Dispose();

        Assert.Equal(
            [WriteOutcome.NotSent, WriteOutcome.NotSent], [.. await waiting, .. await driver.Write(("DO.DO2", 1))]);
        Assert.Empty(Rig.Requests);
    }
}
