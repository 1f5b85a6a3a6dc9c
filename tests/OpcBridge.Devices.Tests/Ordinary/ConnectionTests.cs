using OpcBridge.Bus.Health;
using OpcBridge.Devices.Tags;
using OpcBridge.Simulation.Networks;
using static OpcBridge.Devices.Tests.Support.OrdinaryDevices;

namespace OpcBridge.Devices.Tests.Ordinary;

/// <summary>Devices that manage their connections in their own way.</summary>
public class ConnectionTests
{
    private static readonly Dictionary<string, ConnectionBehaviour> Behaviour = new()
    {
        ["closes when idle"] = new() { ClosesWhenIdle = Ms(300) },
        ["forgets when idle"] = new() { ForgetsWhenIdle = Ms(700) },
        ["closes after each reply"] = new() { ClosesAfterRequests = 1 },
        ["closes after five replies"] = new() { ClosesAfterRequests = 5 },
        ["closes every few seconds"] = new() { ClosesAtAge = Ms(3210) },
        ["is not ready at once"] = new() { ClosesWhenIdle = Ms(900), IsReadyAfter = Ms(600) },
        ["is not ready, and closes after each reply"] = new() { ClosesAfterRequests = 1, IsReadyAfter = Ms(100) },
        ["closes if it is not ready"] =
            new() { ClosesWhenIdle = Ms(900), IsReadyAfter = Ms(150), ClosesIfNotReady = true },
        ["needs a moment between connections"] = new() { ClosesAfterRequests = 3, RefusesFor = Ms(300) },
    };

    public static MatrixTheoryData<string, Link, int> Cases =>
        new(Behaviour.Keys, [Link.Ethernet, Link.SerialServer], [50, 2000]);

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task There_is_no_gap_in_quality_and_no_lost_write(string behaviour, Link link, int pollMs)
    {
        using var rig = RigFor(link);
        rig.Network!.Behaviour = Behaviour[behaviour];
        var device = DeviceWith(0, 1, 2, 3);
        var pulses = 0;
        device.Written += (_, offset, _) => pulses += offset == 3 ? 1 : 0;
        var driver = rig.Add(
            device,
            Register(0, pollMs),
            Register(1, pollMs),
            Register(2, pollMs),
            Register(3, pollMs) with { ReadsBack = false });
        rig.Run(15_000);
        var (readings, warnings) = (driver.Watch("R0"), Outages());
        List<WriteOutcome> outcomes = [];

        for (var i = 0; i < 20; i++)
        {
            rig.Run(1000 + (i * 137));
            outcomes.Add(await rig.Write(driver, "R2", i));
            rig.Run(i * 137);
            outcomes.Add(await rig.Write(driver, "R3", 1));
        }

        Assert.Equal(((Status.Good, 1000), 0, warnings), (driver.Read("R0"), readings.Count, Outages()));
        Assert.Equal(
            Enumerable.Repeat<WriteOutcome[]>([WriteOutcome.Confirmed, WriteOutcome.Unconfirmed], 20)
                .SelectMany(pair => pair), outcomes);
        Assert.Equal(20, pulses);

        int Outages() => rig.Warnings.Count(warning => !warning.Contains("cannot poll as often"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task No_pulse_is_sent_on_a_connection_that_may_have_been_forgotten(bool hasPolledTag)
    {
        using var rig = RigFor(Link.Ethernet);
        rig.Network!.Behaviour = new() { ForgetsWhenIdle = Ms(4000) };
        var device = DeviceWith(0, 3);
        var pulses = 0;
        device.Written += (_, _, _) => pulses++;
        var start = Register(3) with { ReadsBack = false };
        var driver = rig.Add(device, hasPolledTag ? [Register(0, 60_000), start] : [start]);

        for (var i = 0; i < 5; i++)
        {
            rig.Run(4500);
            await rig.Write(driver, "R3", 1);
        }

        Assert.Equal(5, pulses);
    }

    [Theory]
    [InlineData(1, Link.Ethernet)]
    [InlineData(2, Link.Ethernet)]
    [InlineData(1, Link.SerialServer)]
    [InlineData(2, Link.SerialServer)]
    public async Task A_device_that_falls_silent_after_so_many_requests_is_read_and_written(int requests, Link link)
    {
        using var rig = RigFor(link);
        rig.Network!.Behaviour = new() { ForgetsAfterRequests = requests };
        var driver = rig.Add(DeviceWith(0, 300, 600), Register(0, 200), Register(300, 200), Register(600, 200))
            .NeverWrong();
        rig.Run(45_000);
        var readings = driver.Watch("R600");

        rig.Run(120_000);

        Assert.Equal((true, 0), (driver.AllGood(), readings.Count));
        Assert.Equal(WriteOutcome.Confirmed, await rig.Write(driver, "R0", 1000));
    }

    [Fact]
    public async Task A_bit_is_written_though_its_read_and_its_write_need_a_connection_each()
    {
        using var rig = RigFor(Link.Ethernet);
        rig.Network!.Behaviour = new() { ClosesAfterRequests = 1, RefusesFor = Ms(30) };
        var driver = rig.Add(DeviceWith(0), Register(0, 500) with { Type = TagType.Bool, Bit = 0 });
        rig.Run(3000);

        Assert.Equal(WriteOutcome.Confirmed, await rig.Write(driver, "R0", 1));
    }

    [Fact]
    public async Task A_host_that_stays_away_is_an_outage_after_two_seconds_and_no_write_waits_for_its_return()
    {
        using var rig = RigFor(Link.Ethernet);
        var device = DeviceWith(0);
        var driver = rig.Add(device, Register(0));
        rig.Settle();

        rig.Network!.IsDown = true;
        var write = driver.Write(("R0", 5));

        Assert.InRange(rig.RunUntil(() => driver.Station.Health.Presence == Presence.Offline), Ms(2000), Ms(2200));
        Assert.Equal([WriteOutcome.NotSent], await rig.Finish(driver, write));
        Assert.False(rig.Bus.Status.Connected);
        rig.Network.IsDown = false;
        rig.Run(3000);
        Assert.Equal((Status.Good, 1000), driver.Read("R0"));
    }

    [Fact]
    public void A_length_field_that_is_always_six_is_named_and_the_reply_is_used()
    {
        using var rig = new Rig(behind: line => new SimulatedTcpDevice(line) { FixedLength = 6 });
        var driver = rig.Add(
            DeviceWith(0, 1, 2, 300), Register(0), Register(1), Register(2), Register(300), Register(500)).NeverWrong();

        rig.Run(2000);

        Assert.Equal(
            [Status.Good, Status.Good, Status.Good, Status.Good, Status.BadConfigurationError],
            driver.Points.Select(point => point.Current.Status));
        Assert.Equal(0u, driver.Station.Health.Timeouts + driver.Station.Health.BadReplies);
        Assert.Single(rig.Warnings, warning => warning.Contains("the length field of the TCP header is wrong"));
    }

    [Theory]
    [InlineData("", "Check its power and its address")]
    [InlineData("02 03 02 00 07", "names another unit id")]
    [InlineData("01 04 02 00 07", "is for another function")]
    [InlineData("01 03 04 00 07 00 08", "another byte count than was asked for")]
    [InlineData("01 03 02 00", "shorter than its byte count says")]
    public void On_ethernet_the_last_error_names_what_is_wrong_and_never_the_baud_rate(string reply, string expected)
    {
        using var rig = RigFor(Link.Ethernet);
        var driver = rig.Add(DeviceWith(0), Register(0));
        rig.Inject("01 03", Fault.Rewritten(_ => RtuFrame.Seal(Hex.Parse(reply))), times: int.MaxValue);
        rig.Inject("01 04", Fault.LostReply, times: int.MaxValue);
        rig.Inject("01 08", Fault.LostReply, times: int.MaxValue);

        rig.RunUntil(() => driver.Station.Health.LastError != "");

        Assert.Contains(expected, driver.Station.Health.LastError);
        Assert.DoesNotMatch("baud|9600", driver.Station.Health.LastError);
        Assert.False(driver.AllGood());
    }
}
