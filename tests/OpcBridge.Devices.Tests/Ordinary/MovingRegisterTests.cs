using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Ports;
using OpcBridge.Devices.Tags;
using OpcBridge.Simulation.Networks;
using static OpcBridge.Devices.Tests.Support.OrdinaryDevices;

namespace OpcBridge.Devices.Tests.Ordinary;

/// <summary>Devices whose registers never stand still, so that no two replies agree.</summary>
public class MovingRegisterTests
{
    public static TheoryData<Link> Links => [.. Enum.GetValues<Link>()];

    [Theory]
    [MemberData(nameof(Links))]
    public void With_one_reply_in_a_hundred_lost_the_values_stay_good(Link link)
    {
        using var rig = RigFor(link);
        var driver = rig.Add(Moving(), Register(0), Register(1), Register(200), Register(201)).NeverWrong();
        var random = new Random(1);
        rig.Line.Faults = _ => random.Next(100) == 0 ? Fault.LostReply : null;
        rig.Settle();
        rig.Traffic = null;

        var good = Enumerable.Range(0, 6000).Count(_ =>
        {
            rig.Run(100);
            return driver.AllGood();
        });

        Assert.InRange(driver.Station.Health.Timeouts, 100u, 400u);
        Assert.Equal(6000, good);
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void After_a_lost_reply_the_values_are_fresh_within_its_timeout_and_three_transactions(Link link)
    {
        using var rig = RigFor(link);
        var driver = rig.Add(Moving(), Register(0, 1000), Register(1, 1000), Register(200, 1000), Register(201, 1000));
        rig.Settle();
        rig.Run(5000);
        var (lostAt, cost) = (TimeSpan.Zero, driver.Station.Polls[0].Cost);
        var readings = driver.Watch("R0");
        rig.Line.Faults = request =>
        {
            var isLost = lostAt == TimeSpan.Zero && request is [1, 3, 0, 0, ..];
            lostAt = isLost ? rig.Now : lostAt;
            return isLost ? Fault.LostReply : null;
        };

        rig.RunUntil(() => readings.Count > 0);

        var wireTime = LineSettings.Default.WireTime(25);
        Assert.InRange(rig.Now - lostAt, Ms(150), Ms(200) + wireTime + (cost * 2));
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void A_healthy_line_carries_only_the_planned_reads_once_it_runs(Link link)
    {
        using var rig = RigFor(link);
        var driver = rig.Add(Moving(), Register(0, 200), Register(3, 200), Register(200, 200));
        rig.Run(3000);
        var before = driver.Station.Health.Requests;

        rig.Run(600_000);

        Assert.InRange(driver.Station.Health.Requests - before, 5998u, 6002u);
    }

    [Theory]
    [InlineData(Link.Serial, true)]
    [InlineData(Link.Serial, false)]
    [InlineData(Link.SerialServer, true)]
    [InlineData(Link.Gateway, true)]
    [InlineData(Link.Gateway, false)]
    [InlineData(Link.Ethernet, true)]
    public void A_late_reply_swaps_no_values_whether_or_not_the_device_answers_anything_else(
        Link link, bool answersOthers)
    {
        Assert.All(Enumerable.Range(0, 60).Select(step => 160 + (step * 29)), delay =>
        {
            using var rig = RigFor(link);
            var device = Moving();
            device.Intercept = (request, serve) => answersOthers || request is { Function: 3, Value: 1 }
                ? serve()
                : null;
            var driver = rig.Add(device, Register(0), Register(200)).NeverWrong();
            rig.RunUntil(driver.AllGood);

            rig.Inject("01 03 00 00", Fault.Late(Ms(delay)));
            rig.Run(8000);

            Assert.True(driver.AllGood());
        });
    }

    [Fact]
    public void A_gateway_whose_0B_comes_after_our_timeout_swaps_no_values()
    {
        Assert.All(Enumerable.Range(0, 40).Select(step => 380 + (step * 11)), delay =>
        {
            using var rig =
                new Rig(behind: line => new SimulatedGateway(line, LineSettings.Default) { Timeout = Ms(400) });
            var device = Moving();
            device.Intercept = (request, serve) => request is { Function: 3, Value: 1 } ? serve() : null;
            var driver = rig.Add(device, Register(0), Register(200)).NeverWrong();
            rig.RunUntil(driver.AllGood);

            rig.Inject("01 03 00 00", Fault.Late(Ms(delay)));
            rig.Run(8000);

            Assert.True(driver.AllGood());
        });
    }

    [Fact]
    public void With_transaction_ids_a_lost_reply_is_not_waited_out()
    {
        using var rig = RigFor(Link.Ethernet);
        var device = Moving();
        device.Intercept = (request, serve) => request is { Function: 3, Value: 1 } ? serve() : null;
        var driver = rig.Add(device, Register(0));
        rig.RunUntil(driver.AllGood);
        var readings = driver.Watch("R0");

        rig.Inject("01 03", Fault.LostReply);

        Assert.InRange(rig.RunUntil(() => readings.Count > 0), Ms(200), Ms(300));
    }

    [Fact]
    public void A_port_that_has_just_opened_believes_no_reply_that_its_last_master_may_be_owed()
    {
        Assert.All(Enumerable.Range(0, 100).Select(step => 5 + (step * 3)), delay =>
        {
            using var rig = RigFor(Link.SerialServer);
            var driver = rig.Add(Moving(), Register(0)).NeverWrong();
            rig.Inject("01 03 00 C8", Fault.Late(Ms(delay)));
            rig.Line.Transmit(RtuFrame.Seal(Hex.Parse("01 03 00 C8 00 01")), LineSettings.Default);
            rig.Clock.Advance(Ms(20));

            rig.Run(3000);

            Assert.True(driver.AllGood());
        });
    }

    [Fact]
    public void A_device_that_must_not_be_asked_for_other_addresses_is_not_even_to_regain_step()
    {
        using var rig = RigFor(Link.SerialServer);
        var driver = rig.Add(Moving(), new DeviceProfile([Register(7)]) { GapsAreReadable = false });

        rig.Inject("01 03", Fault.LostReply);

        Assert.Equal(["03 00 07 00 01", "08 00 00 4F 42"], rig.PdusDuring(1000));
        Assert.True(driver.AllGood());
    }

    [Fact]
    public void A_value_lapses_on_time_while_a_neighbours_long_timeout_runs()
    {
        using var rig = new Rig();
        var driver = rig.Add(Moving(), Register(0));
        var neighbour = new SimulatedWp8028(Placement.Factory with { Address = 2 });
        rig.Add("WP8028ADAM", neighbour, station: new StationSettings("Slow") { Timeout = Ms(10_000) });
        rig.Settle();
        var (goodAt, age) = (TimeSpan.Zero, (TimeSpan?)null);
        driver.Point("R0").Changed += sample => (goodAt, age) = sample.Status == Status.Good
            ? (rig.Now, age)
            : (goodAt, age ?? rig.Now - goodAt);

        rig.Run(200);
        neighbour.PowerOff();
        rig.Run(1000);

        Assert.InRange(age!.Value, Ms(2000), Ms((2 * 60) + 200 + 2000));
    }

    /// <summary>
    /// Each register holds its offset in its last three digits, and counts the device's reads in the others.
    /// </summary>
    private static SimulatedDevice Moving()
    {
        var reads = 0;
        return new SimulatedDevice(Placement.Factory)
        {
            Live = (function, offset) => function == Holding
                ? (offset % 100 == 0 ? (++reads % 60) + 1 : 1) * 1000 + offset
                : null,
        };
    }
}
