using OpcBridge.Bus.Health;

namespace OpcBridge.Devices.Tests.Line;

public class QualityTests : RigTests
{
    [Fact]
    public void A_module_that_dies_goes_uncertain_then_bad_and_comes_back()
    {
        var (module, driver) = Rig.AddWp8028();
        module.Inputs = 7;
        Assert.Equal(Status.BadWaitingForInitialData, driver.Read("DI.All").Status);
        var readings = driver.Watch("DI.All");
        Rig.Settle();

        module.PowerOff();
        Assert.InRange(Rig.RunUntil(() => readings.Count == 2), Ms(600), Ms(1100));
        Assert.Equal(Presence.Offline, driver.Station.Health.Presence);
        Assert.InRange(Rig.RunUntil(() => readings.Count == 3), Ms(5000), Ms(5600));
        Rig.Run(60_000);
        module.PowerOn();
        Rig.RunUntil(() => readings.Count == 4);

        Assert.Equal(
            [
                (Status.Good, 7),
                (Status.UncertainNoCommunicationLastUsableValue, 7),
                (Status.BadNoCommunication, 0),
                (Status.Good, 7),
            ],
            readings);
        Assert.Equal(
            "Warning: Line1.M1 is offline. No reply from the WP8028ADAM at address 1 (9600 8N1). "
                + "Check its power, wiring, address and line settings.",
            Assert.Single(Rig.Warnings));
    }

    [Fact]
    public void A_reply_that_lay_in_the_port_while_the_process_was_paused_is_not_believed()
    {
        var (module, driver) = Rig.AddWp8028();
        var readings = driver.Watch("DI.All");
        Rig.Settle();
        module.Inputs = 1;
        Rig.Line.Carried += traffic =>
        {
            if (traffic.Request[1] == 0x02 && module.Inputs == 1)
            {
                module.Inputs = 2;
                Rig.Clock.Jump(Ms(8000));
            }
        };

        Rig.RunUntil(() => readings[^1] == (Status.Good, 2));

        Assert.Equal(
            [(Status.Good, 0), (Status.UncertainNoCommunicationLastUsableValue, 0), (Status.Good, 2)], readings);
    }

    [Fact]
    public void A_module_that_never_answered_has_no_last_value()
    {
        var (module, driver) = Rig.AddWp8028();
        module.PowerOff();
        var readings = driver.Watch("DO.DO1");

        Rig.Run(10_000);

        Assert.Equal([(Status.BadNoCommunication, 0)], readings);
    }

    [Fact]
    public void One_lost_reply_is_retried_and_changes_no_quality()
    {
        var (_, driver) = Rig.AddWp8028(pollMs: 60_000);
        Rig.Inject("01 02", Fault.LostReply);
        var readings = driver.Watch("DI.DI1");

        Rig.Run(1000);

        Assert.Equal([(Status.Good, 0)], readings);
        Assert.Equal(1u, driver.Station.Health.Timeouts);
        Assert.Empty(Rig.Warnings);
    }

    [Fact]
    public void A_read_that_alone_goes_unanswered_fails_alone()
    {
        var (_, driver) = Rig.AddWp8028();
        Rig.Settle();
        var inputs = driver.Watch("DI.All");
        Rig.Inject("01 01", Fault.LostReply, times: int.MaxValue);

        Rig.Run(60_000);

        Assert.Equal(
            (Status.BadNoCommunication, Presence.Online),
            (driver.Read("DO.All").Status, driver.Station.Health.Presence));
        Assert.Empty(inputs);
        Assert.InRange(driver.Station.Health.Timeouts, 3u, 10u);
    }

    [Fact]
    public void When_a_whole_line_is_cut_no_value_stays_good_while_it_waits_its_turn()
    {
        var modules = Enumerable.Range(1, 32).Select(address => Rig.AddWp8028((byte)address, pollMs: 0, baud: 38400))
            .ToList();
        Rig.Run(3000);

        modules.ForEach(pair => pair.Module.PowerOff());

        Assert.InRange(
            Rig.RunUntil(() => modules.TrueForAll(pair => pair.Driver.Read("DI.All").Status != Status.Good)),
            Ms(2000),
            Ms(3500));
    }

    [Fact]
    public void A_module_that_is_always_busy_is_online_but_its_values_age()
    {
        var (_, driver) = Rig.AddWp8028();
        Rig.Settle();
        Rig.Inject("01 02", Fault.Rewritten(_ => RtuFrame.Seal([1, 0x82, 6])), times: int.MaxValue);

        Rig.Run(3000);

        Assert.Equal(
            (Status.UncertainNoCommunicationLastUsableValue, Presence.Online),
            (driver.Read("DI.All").Status, driver.Station.Health.Presence));
    }

    [Fact]
    public void A_change_is_stamped_with_the_time_of_its_reply()
    {
        var (module, driver) = Rig.AddWp8028();
        Rig.Settle();

        module.Inputs = 1;
        Rig.RunUntil(() => driver.Read("DI.DI1").Value == 1);
        var seen = Rig.Clock.GetUtcNow().UtcDateTime;
        Rig.Run(500);

        Assert.Equal(seen, driver.Point("DI.DI1").Current.Time);
        Assert.InRange(driver.Point("DI.DI1").Group.LastChecked - seen, Ms(400), Ms(520));
    }
}
