using OpcBridge.Bus.Exchanges;

namespace OpcBridge.Devices.Tests.Faults;

public class EchoTests : RigTests
{
    [Fact]
    public async Task An_echo_is_noticed_unaided_in_both_protocols()
    {
        Rig.Line.Adapter.Echoes = true;
        var (module, modbus) = Rig.AddWp8028();
        var ascii = Rig.Add("WJ70", new SimulatedWj70(Placement.Factory with { Address = 2 }) { Inputs = 3 });
        module.Inputs = 5;
        Rig.Settle();

        Assert.Equal(
            (WriteOutcome.Confirmed, WriteOutcome.Confirmed),
            (await Rig.Write(modbus, "DO.DO1", 1), await Rig.Write(ascii, "DO.DO0", 1)));
        Assert.Equal(((Status.Good, 5), (Status.Good, 3)), (modbus.Read("DI.All"), ascii.Read("DI.All")));
        Assert.All(
            [modbus.Station.Health, ascii.Station.Health],
            health => Assert.Equal((0u, 0u), (health.Timeouts, health.NoiseBytes)));
    }

    [Fact]
    public async Task The_echo_of_a_write_is_not_taken_for_its_acknowledgement()
    {
        Rig.Line.Adapter.Echoes = true;
        var (module, driver) = Rig.AddWp8028();
        Rig.Settle();
        Rig.Inject("01 05", Fault.LostRequest);

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "DO.DO1", 1));
        Assert.Equal((1, 1u), (module.Outputs, driver.Station.Health.Timeouts));
    }

    [Fact]
    public void An_echo_alone_is_no_sign_of_life()
    {
        Rig.Line.Adapter.Echoes = true;
        var (module, driver) = Rig.AddWp8028();
        module.PowerOff();
        Rig.Run(2000);

        Assert.Equal(Status.BadNoCommunication, driver.Read("DI.All").Status);
        Assert.Contains("No reply", driver.Station.Health.LastError);
    }

    [Theory]
    [InlineData(EchoMode.On, true)]
    [InlineData(EchoMode.Off, false)]
    public async Task A_setting_holds_from_the_very_first_request(EchoMode mode, bool echoes)
    {
        using var rig = new Rig(mode);
        rig.Line.Adapter.Echoes = echoes;
        var (_, driver) = rig.AddWp8028();

        Assert.Equal(WriteOutcome.Confirmed, await rig.Write(driver, "DO.DO1", 1));
        Assert.Equal(("01 05 00 00 FF 00 8C 3A", 0u), (rig.Requests.First(), driver.Station.Health.Timeouts));
    }
}
