using OpcBridge.Devices.Drivers;

namespace OpcBridge.Devices.Tests.Faults;

public class LateReplyTests
{
    /// <summary>
    /// From just past the timeout to the end of the late window, in steps that hit each phase of the next exchanges.
    /// </summary>
    private static IEnumerable<double> Delays => Enumerable.Range(0, 253).Select(step => 205 + (step * 7.1));

    [Fact]
    public void A_late_reply_without_an_address_is_never_taken_for_the_next_module()
    {
        Assert.All(Delays, delay =>
        {
            using var rig = new Rig();
            var busy = new ModuleOptions(0) { InputInterval = TimeSpan.Zero };
            rig.Add("WJ70", new SimulatedWj70(Placement.Factory) { Inputs = 0b1111 }, busy);
            var readings =
                rig.Add("WJ70", new SimulatedWj70(Placement.Factory with { Address = 2 }) { Inputs = 0b0001 }, busy)
                    .Watch("DI.All");
            rig.Run(100);
            rig.Inject("24 30 31", Fault.Late(Ms(delay)));

            rig.Run(delay + 500);

            Assert.Equal([(Status.Good, 1)], readings);
        });
    }

    [Fact]
    public void A_late_reply_never_brings_an_old_value_back()
    {
        Assert.All(Delays, delay =>
        {
            using var rig = new Rig();
            var (module, driver) = rig.AddWp8028(pollMs: 0);
            var readings = driver.Watch("DI.All");
            rig.Run(100);
            rig.Inject("01 02", Fault.Late(Ms(delay)));
            rig.RunUntil(() => driver.Station.Health.Timeouts == 1);
            module.Inputs = 1;

            rig.Run(delay + 1500);

            Assert.Equal([0, 1], GoodValues(readings));
        });
    }

    [Fact]
    public void A_late_reply_that_hides_the_timeout_of_a_second_does_not_let_that_one_through()
    {
        Assert.All(Delays, delay =>
        {
            using var rig = new Rig();
            var (module, driver) = rig.AddWp8028(pollMs: 0);
            var readings = driver.Watch("DI.All");
            rig.Run(100);
            rig.Inject("01 02", Fault.Late(Ms(1500)));
            rig.Run(1450);
            rig.Inject("01 02", Fault.Late(Ms(delay)));
            rig.Run(100);
            module.Inputs = 1;

            rig.Run(delay + 1500);

            Assert.Equal([0, 1], GoodValues(readings));
        });
    }

    [Fact]
    public void Without_a_checksum_pieces_of_two_replies_make_no_value()
    {
        using var rig = new Rig();
        var readings = rig.Add("WJ70", new SimulatedWj70(Placement.Factory)).Watch("DO.All");
        rig.Settle();
        rig.Inject("24 30 31 36", Fault.Rewritten(reply => [.. reply[..4], .. "!050"u8, .. reply[4..]]));

        rig.Run(1000);

        Assert.Equal([(Status.Good, 0)], readings);
    }

    [Fact]
    public void The_line_stays_quiet_after_a_timeout()
    {
        using var rig = new Rig();
        rig.AddWp8028(pollMs: 0);
        rig.Inject("01", Fault.LostReply);

        rig.Run(500);

        Assert.InRange(rig.Traffic![1].Start - rig.Traffic[0].Start, Ms(300), Ms(330));
    }

    [Fact]
    public void A_module_that_is_always_a_little_late_is_told_from_a_dead_one()
    {
        using var rig = new Rig();
        var (module, driver) = rig.AddWp8028();
        module.Turnaround = Ms(250);

        rig.Run(3000);

        Assert.Equal(Status.BadNoCommunication, driver.Read("DI.All").Status);
        Assert.Contains("Raise timeoutMs", Assert.Single(rig.Warnings));
    }

    /// <summary>The Good values in their order, each once however often an outage has interrupted it.</summary>
    private static List<double> GoodValues(List<(Status Status, double Value)> readings) =>
        readings.Where(sample => sample.Status == Status.Good).Select(sample => sample.Value)
            .Aggregate(
                new List<double>(),
                (values, value) => values is [.., var last] && last == value ? values : [.. values, value]);
}
