using OpcBridge.Devices.Drivers;
using static OpcBridge.Devices.Drivers.ChannelKind;

namespace OpcBridge.Devices.Tests.Families;

public class Xp3018DriverTests : RigTests
{
    [Fact]
    public async Task It_reads_and_writes_with_the_manuals_frames()
    {
        var module = new ScriptedModule()
            .On("01 02 00 00 00 08 79 CC", "01 02 01 20 A0 50")
            .On("01 01 00 00 00 08 3D CC", "01 01 01 03 11 89")
            .On("01 03 44 06 00 02 30 FA", "01 03 04 42 48 00 00 6E 5D")
            .On("01 10 44 06 00 02 04 42 48 00 00 E4 E8", "01 10 44 06 00 02 B5 39")
            .On("01 0F 00 00 00 02 01 03 9E 96", "01 0F 00 00 00 02 D4 0A");
        var driver = Rig.Add("XP3018", module, new ModuleOptions(1) { Channels = [DO, DO, AO, DI, DI, DI] });
        Rig.Settle();

        var outcomes = await Rig.Write(driver, ("AO.AO3", 50), ("DO.DO1", 1), ("DO.DO2", 1));

        Assert.Equal(Enumerable.Repeat(WriteOutcome.Confirmed, 3), outcomes);
        Assert.Equal(
            [(Status.Good, 1), (Status.Good, 0x20), (Status.Good, 50)],
            [driver.Read("DI.DI6"), driver.Read("DI.All"), driver.Read("AO.AO3")]);
        Assert.Equal(2, Rig.Requests.Count(request => request[3..5] is "10" or "0F"));
        Assert.Empty(module.Unexpected);
    }

    [Fact]
    public async Task All_relays_in_scattered_slots_are_set_with_the_manuals_float()
    {
        var module = new SimulatedXp3018(Placement.Factory, "AAKA");
        var driver = Rig.Add("XP3018", module, new ModuleOptions(1) { Channels = [DO, DO, DI, DO] });
        Rig.Settle();

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "DO.All", 0b0011));
        Assert.Equal("01 10 44 00 00 02 04 40 40 00 00 E4 B8", Rig.Requests.First());
    }

    [Fact]
    public void Slots_are_filled_in_the_order_of_the_model_code() => Assert.Equal(
        ["DI.DI3", "DI.DI4", "DI.All", "DO.DO1", "DO.DO2", "DO.All", "AO.AO5", "AO.AO6", "AO.AO7", "AO.AO8"],
        Rig.Add("xp3018-2a2k4m1", new SimulatedXp3018(Placement.Factory), new(1) { HasSettings = false }).Points.Select(
            point => point.Path));

    [Fact]
    public async Task Neighbouring_analog_outputs_share_a_command_and_a_readback()
    {
        var module = new SimulatedXp3018(Placement.Factory);
        var driver = Rig.Add("XP3018-2A2K4M1", module);
        Rig.Settle();

        var outcomes = await Rig.Write(driver, ("AO.AO6", 33.333), ("AO.AO5", -6.3f), ("AO.AO7", 106.3f));

        Assert.Equal(Enumerable.Repeat(WriteOutcome.Confirmed, 3), outcomes);
        Assert.Equal(["01 10 44 0A 00 06", "01 03 44 0A 00 08"], Rig.Requests.Select(request => request[..17]));
        Assert.Equal([-6.3f, 33.33f, 106.3f, 0], Enumerable.Range(5, 4).Select(module.AnalogOutput));
        Assert.Equal((Status.Good, 33.33f), driver.Read("AO.AO6"));
    }

    [Fact]
    public void A_slot_that_is_no_analog_output_is_never_read_across()
    {
        var driver = Rig.Add(
            "XP3018-0A1K2M1", new SimulatedXp3018(Placement.Factory, "MKM"), new(1) { Channels = [AO, DI, AO] });

        Rig.Settle();

        Assert.All(driver.Points, point => Assert.Equal(Status.Good, point.Current.Status));
        Assert.Equal(0u, driver.Station.Health.Refusals);
    }

    [Theory]
    [InlineData(106.31)]
    [InlineData(-6.31)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public async Task A_percentage_out_of_range_sends_nothing(double percent)
    {
        var driver = Rig.Add("XP3018-2A2K4M1", new SimulatedXp3018(Placement.Factory));

        Assert.Equal(WriteOutcome.OutOfRange, await Rig.Write(driver, "AO.AO5", percent));
        Assert.Empty(Rig.Requests);
    }

    [Fact]
    public void An_analog_output_that_is_no_number_is_not_good()
    {
        var module = new ScriptedModule().On(
            "01 03 44 02 00 02 71 3B", Hex.Format(RtuFrame.Seal(Hex.Parse("01 03 04 7F C0 00 00"))));
        var driver = Rig.Add("XP3018-0A0K1M1", module);

        Rig.Settle();

        Assert.Equal(Status.BadDeviceFailure, driver.Read("AO.AO1").Status);
    }
}
