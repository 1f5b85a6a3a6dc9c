using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Models;
using OpcBridge.Devices.Models.Spd3;

namespace OpcBridge.Devices.Tests.Families;

public class Spd3DriverTests : RigTests
{
    private const string ReadInputs = "01 02 00 00 00 08 79 CC";
    private const string ReadRelays = "01 01 00 FF 00 01 CD FA";

    [Theory]
    [InlineData("01 01 01 00 51 88", 0)]
    [InlineData("01 01 01 01 90 48", 1)]
    public void It_polls_with_the_manuals_frames(string relayReply, int relays)
    {
        var module = new ScriptedModule().On(ReadInputs, "01 02 01 00 A1 88").On(ReadRelays, relayReply);
        var driver = Rig.Add("SPD3840-WA11L", module);

        Rig.Settle();

        Assert.Empty(module.Unexpected);
        Assert.Equal(
            [(Status.Good, 0), (Status.Good, relays), (Status.Good, relays)],
            [driver.Read("DI.All"), driver.Read("DO.All"), driver.Read("DO.DO1")]);
    }

    [Fact]
    public void A_module_with_one_input_reads_it_as_the_manual_prints()
    {
        var module = new ScriptedModule().On("01 02 00 00 00 01 B9 CA", "01 02 01 00 A1 88");
        var driver = Rig.Add("SPD3100", module);

        Rig.Settle();

        Assert.Empty(module.Unexpected);
        Assert.Equal(["DI.DI1", "DI.All"], driver.Points.Select(point => point.Path));
        Assert.Equal((Status.Good, 0), driver.Read("DI.DI1"));
    }

    [Theory]
    [InlineData(1, "01 05 00 00 FF 00 8C 3A", "01 05 00 00 00 00 CD CA", "01 05 00 00 55 00 F2 9A")]
    [InlineData(2, "01 05 00 01 FF 00 DD FA", "01 05 00 01 00 00 9C 0A", "01 05 00 01 55 00 A3 5A")]
    [InlineData(3, "01 05 00 02 FF 00 2D FA", "01 05 00 02 00 00 6C 0A", "01 05 00 02 55 00 53 5A")]
    [InlineData(4, "01 05 00 03 FF 00 7C 3A", "01 05 00 03 00 00 3D CA", "01 05 00 03 55 00 02 9A")]
    public async Task It_closes_opens_and_toggles_with_the_manuals_frames(
        int relay, string close, string open, string toggle)
    {
        var driver = Rig.Add("SPD3840", new SimulatedSpd3(Placement.Factory));
        Rig.Settle();

        WriteOutcome[] outcomes =
        [
            await Rig.Write(driver, $"DO.DO{relay}", 1),
            await Rig.Write(driver, $"DO.DO{relay}", 0),
            await Rig.Toggle(driver, relay),
        ];

        Assert.All(outcomes, outcome => Assert.Equal(WriteOutcome.Confirmed, outcome));
        Assert.Equal([close, open, toggle], Rig.Requests.Except([ReadInputs, ReadRelays]));
        Assert.Equal((Status.Good, 1), driver.Read($"DO.DO{relay}"));
    }

    [Fact]
    public async Task Eight_outputs_are_single_commands_50_ms_apart_with_others_served_between()
    {
        var module = new SimulatedSpd3(Placement.Factory, relays: 8);
        var driver = Rig.Add("SPD3880", module);
        Rig.AddWp8028(address: 2);
        Rig.Settle();

        var outcomes = await Rig.Write(driver, [.. Enumerable.Range(1, 8).Select(n => ($"DO.DO{n}", 1.0))]);

        var commands = Rig.Traffic!.Where(traffic => traffic.Request[1] == 0x05).ToList();
        Assert.Equal(Enumerable.Repeat(WriteOutcome.Confirmed, 8), outcomes);
        Assert.Equal((0xFF, 0, 8), (module.Outputs, module.ControlIntervalViolations, commands.Count));
        Assert.All(commands.Zip(commands.Skip(1)), pair =>
        {
            Assert.InRange(pair.Second.Start - pair.First.Start, Ms(50), Ms(100));
            Assert.Contains(
                Rig.Traffic!,
                other => other.Request[0] == 2 && other.Start > pair.First.Start && other.Start < pair.Second.Start);
        });
    }

    [Fact]
    public async Task A_refused_relay_read_gives_way_to_the_standard_one_for_good()
    {
        var driver = Rig.Add("SPD3840", new SimulatedSpd3(Placement.Factory) { HasPrintedRelayRead = false });
        var readings = driver.Watch("DO.DO2");

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "DO.DO2", 1));
        Rig.Run(30_000);

        Assert.Single(Rig.Requests, ReadRelays);
        Assert.Contains("01 01 00 00 00 04 3D C9", Rig.Requests);
        Assert.All(readings, sample => Assert.Equal(Status.Good, sample.Status));
        Assert.Empty(Rig.Warnings);
    }

    [Fact]
    public void The_standard_relay_read_can_be_asked_for()
    {
        Rig.Add(
            "SPD3840",
            new SimulatedSpd3(Placement.Factory),
            new ModuleOptions(1) { RelayRead = RelayRead.Standard, HasSettings = false });

        Rig.Run(2000);

        Assert.Equal([ReadInputs, "01 01 00 00 00 04 3D C9"], Rig.Requests.Distinct());
    }

    [Theory]
    [InlineData("SPD1200", 2, 0, "DI.DI1 DI.DI2 DI.All")]
    [InlineData("SPD2020", 0, 2, "DO.DO1 DO.DO2 DO.All")]
    [InlineData("SPD9110", 1, 1, "DI.DI1 DI.All DO.DO1 DO.All")]
    public void Each_kind_is_asked_only_for_what_it_has_and_can_be_commissioned(
        string code, int inputs, int relays, string points)
    {
        var module = new SimulatedSpd3(Placement.Factory, inputs, relays);
        var driver = Rig.Add(code, module, new(1) { HasSettings = false });

        Rig.Settle();

        Assert.Equal(points.Split(' '), driver.Points.Select(point => point.Path));
        Assert.All(driver.Points, point => Assert.Equal(Status.Good, point.Current.Status));
        Assert.Equal(0u, driver.Station.Health.Refusals);
        Assert.IsType<Spd3Family>(ModelCatalog.FamilyOf(ModelCatalog.Find(code)!));
    }
}
