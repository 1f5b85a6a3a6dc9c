using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Ports;
using OpcBridge.Devices.Drivers;

namespace OpcBridge.Devices.Tests.Faults;

public class TimingTests : RigTests
{
    private static readonly ModuleOptions Busy = new(0) { InputInterval = TimeSpan.Zero, HasSettings = false };

    // 5 bytes out and 8 back, two silences, and the module's 2 ms.
    [Theory]
    [InlineData(9600, 0, 13.542 + (2 * 3.646) + 2)]
    [InlineData(38400, 0, 3.385 + (2 * 1.75) + 2)]
    [InlineData(38400, 10, 3.385 + (2 * 1.75) + 2 + 10)]
    public void The_next_request_follows_after_the_silence_and_no_later(int baud, int gapMs, double periodMs)
    {
        Rig.Add(
            "WJ70",
            new SimulatedWj70(new Placement(1, new LineSettings(baud))),
            Busy,
            new StationSettings("M") { ExtraGap = Ms(gapMs) });

        Rig.Settle();
        Rig.Run(200);

        Assert.All(
            Rig.Traffic!.Zip(Rig.Traffic!.Skip(1)),
            pair => Assert.Equal(periodMs, (pair.Second.Start - pair.First.Start).TotalMilliseconds, 0.01));
    }

    [Fact]
    public async Task A_deadline_includes_the_wire_time_of_a_long_frame()
    {
        var module = new SimulatedXp3018(new Placement(1, new LineSettings(2400)), "MMMMMMMM");
        var driver = Rig.Add("XP3018-0A0K8M1", module, station: new StationSettings("M") { Timeout = Ms(20) });

        var outcomes = await Rig.Write(driver, [.. Enumerable.Range(1, 8).Select(slot => ($"AO.AO{slot}", 50.0))]);

        Assert.Equal(Enumerable.Repeat(WriteOutcome.Confirmed, 8), outcomes);
        Assert.Equal(0u, driver.Station.Health.Timeouts);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(500)]
    public void Line_settings_change_once_for_each_group_of_modules_in_a_round(int pollMs)
    {
        LineSettings[] settings = [new(9600), new(19200), new(19200, Parity.Even)];
        var options = new ModuleOptions(0) { InputInterval = Ms(pollMs), OutputInterval = TimeSpan.FromHours(1) };
        var drivers = Enumerable.Range(1, 9)
            .Select(n => Rig.Add("WP8028ADAM", new SimulatedWp8028(new Placement((byte)n, settings[n % 3])), options))
            .ToList();
        Rig.Settle();

        Rig.Run(10_000);

        var switches =
            Rig.Traffic!.Zip(Rig.Traffic!.Skip(1)).Count(pair => pair.First.Settings != pair.Second.Settings);
        Assert.InRange(switches, 1, (Rig.Traffic!.Count / 3) + 1);
        Assert.All(drivers, driver =>
            Assert.Equal((Status.Good, 0u), (driver.Read("DI.All").Status, driver.Station.Health.Timeouts)));
    }

    [Theory]
    [InlineData(-24)]
    [InlineData(24)]
    public void A_jump_of_the_wall_clock_moves_no_deadline(int hours)
    {
        var (_, driver) = Rig.AddWp8028();
        Rig.Settle();
        var readings = driver.Watch("DI.All");

        Rig.Clock.WallClockStep = TimeSpan.FromHours(hours);
        Rig.Run(5000);

        Assert.Empty(readings);
        Assert.InRange(Rig.Requests.Count(request => request.StartsWith("01 02", StringComparison.Ordinal)), 99, 101);
        Assert.True(driver.Point("DI.All").Group.IsFresh(Ms(100)));
    }
}
