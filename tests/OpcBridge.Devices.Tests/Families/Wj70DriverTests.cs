using System.Text;
using OpcBridge.Devices.Drivers;

namespace OpcBridge.Devices.Tests.Families;

public class Wj70DriverTests : RigTests
{
    private static readonly ModuleOptions Ascii = new(1) { Protocol = Protocol.Ascii };

    [Fact]
    public async Task It_reads_and_sets_all_relays_with_the_manuals_ascii_frames()
    {
        var module = new ScriptedModule().On("24 30 31 36 0D", "21 30 32 30 31 30 30 0D").On(
            "23 30 31 30 30 30 32 0D", "3E 0D");
        var driver = Rig.Add("WJ70", module, Ascii);
        Rig.Settle();

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "DO.All", 2));
        Assert.Equal(["23 30 31 30 30 30 32 0D", "24 30 31 36 0D"], Rig.Requests);
        Assert.Equal(
            ["DI.DI0", "DI.All", "DO.DO1", "DO.All"],
            driver.Points.Where(point => point.Current.Value.IsOn).Select(point => point.Path));
    }

    [Theory]
    [InlineData(Wj70Protocol.Ascii, "#011201\r", "$016\r")]
    [InlineData(Wj70Protocol.AsciiWithChecksum, "#01120148\r", "$016BB\r")]
    public async Task One_relay_is_set_with_its_own_ascii_command(
        Wj70Protocol protocol, string command, string readback)
    {
        var module = new SimulatedWj70(Placement.Factory, protocol);
        var driver = Rig.Add("WJ70", module);
        Rig.Settle();

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "DO.DO2", 1));
        Assert.Equal([command, readback], Rig.Traffic!.Select(traffic => Encoding.ASCII.GetString(traffic.Request)));
        Assert.Equal(0b0100, module.Outputs);
    }

    [Fact]
    public async Task A_refused_ascii_command_is_not_repeated()
    {
        var driver = Rig.Add("WJ70", new ScriptedModule().On("24 30 31 36 0D", "21 30 30 30 30 30 30 0D").On(
            "23 30 31 31 32 30 31 0D", "3F 30 31 0D"), Ascii);
        Rig.Settle();

        Assert.Equal(WriteOutcome.AddressRefused, await Rig.Write(driver, "DO.DO2", 1));
        Assert.Single(Rig.Requests);
    }

    [Theory]
    [InlineData("DO.DO0", 1, "01 05 00 00 FF 00 8C 3A")]
    [InlineData("DO.DO0", 0, "01 05 00 00 00 00 CD CA")]
    [InlineData("DO.All", 15, "01 06 00 00 00 0F C9 CE")]
    public async Task It_writes_with_the_manuals_modbus_frames(string path, int value, string frame)
    {
        var driver = Rig.Add("WJ70", new SimulatedWj70(Placement.Factory, Wj70Protocol.Modbus));
        Rig.Settle();

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, path, value));
        Assert.Equal(frame, Rig.Requests.First());
    }

    [Theory]
    [InlineData(true, "01 01 00 00 00 24 3C 11")]
    [InlineData(false, "01 01 00 00 00 04 3D C9", "01 01 00 20 00 04 3C 03")]
    public void One_modbus_read_is_tried_and_split_for_good_if_refused(bool readsAcrossGaps, params string[] polls)
    {
        var module = new SimulatedWj70(Placement.Factory, Wj70Protocol.Modbus)
        {
            ReadsAcrossGaps = readsAcrossGaps,
            Inputs = 0b1010,
        };
        var driver = Rig.Add("WJ70", module);
        module.ForceOutputs(0b0011);
        var readings = driver.Watch("DI.All");
        Rig.Settle();

        Rig.Run(60_000);

        Assert.Equal(polls, Rig.Requests.Distinct().Order());
        Assert.Equal([(Status.Good, 0b1010)], readings);
        Assert.Equal((Status.Good, 0b0011), driver.Read("DO.All"));
    }

    [Fact]
    public void Ascii_and_modbus_share_a_line_with_a_module_that_takes_100_ms()
    {
        var slow = Rig.Add("WJ70", new SimulatedWj70(Placement.Factory) { Inputs = 5, Turnaround = Ms(100) });
        var (module, driver) = Rig.AddWp8028(address: 1);
        module.Inputs = 0x81;

        Rig.Run(5000);

        Assert.Equal([(Status.Good, 5), (Status.Good, 0x81)], [slow.Read("DI.All"), driver.Read("DI.All")]);
        Assert.Equal((0u, 0u), (slow.Station.Health.Timeouts, driver.Station.Health.Timeouts));
    }
}
