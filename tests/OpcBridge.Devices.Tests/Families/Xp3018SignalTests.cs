using OpcBridge.Devices.Drivers;

namespace OpcBridge.Devices.Tests.Families;

public class Xp3018SignalTests : RigTests
{
    [Theory]
    [InlineData(1, 0, 12, "12 mA")]
    [InlineData(1, 1, 2.5, "2.5 mA")]
    [InlineData(1, 2, 5, "5 mA")]
    [InlineData(2, 3, 2, "2 V")]
    [InlineData(2, 4, 2.5, "2.5 V")]
    [InlineData(3, 4, 7.5, "7.5 V")]
    public async Task A_signal_is_what_a_meter_at_the_terminals_shows(int kind, int type, double signal, string meter)
    {
        var (module, driver) = Add($"XP3018-0A0K1M{kind}", kind, type);

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "AO.AO1.Signal", signal));

        Assert.Equal(meter, module.Measure(1));
        Assert.Equal((Status.Good, signal), driver.Read("AO.AO1.Signal"));
        Assert.Equal(meter.Split(' ')[1], driver.Point("AO.AO1.Signal").Scale!.Unit);
    }

    [Theory]
    [InlineData("XP3018-0A0K1M1", 1, 3)]
    [InlineData("XP3018-0A0K1M1", 1, 4)]
    [InlineData("XP3018-0A0K1M2", 2, 0)]
    [InlineData("XP3018-0A0K1M2", 2, 1)]
    [InlineData("XP3018-0A0K1M2", 2, 2)]
    [InlineData("XP3018-0A0K1M3", 3, 0)]
    [InlineData("XP3018-0A0K1M3", 3, 1)]
    [InlineData("XP3018-0A0K1M3", 3, 2)]
    [InlineData("XP3018-0A0K1M3", 3, 3)]
    public async Task A_signal_that_the_hardware_may_lack_is_neither_good_nor_written(string code, int kind, int type)
    {
        var (module, driver) = Add(code, kind, type);

        Assert.Equal(WriteOutcome.OutOfRange, await Rig.Write(driver, "AO.AO1.Signal", 4.5));

        Assert.Equal((Status.BadConfigurationError, 0f), (driver.Read("AO.AO1.Signal").Status, module.AnalogOutput(1)));
        Assert.Equal((Status.Good, type), driver.Read("Config.AO1Type"));
        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "AO.AO1", 50));
        Assert.Equal(Status.BadConfigurationError, driver.Read("AO.AO1.Signal").Status);
    }

    [Fact]
    public async Task A_factory_reset_takes_the_signal_from_voltage_hardware_until_its_type_is_set()
    {
        var (module, driver) = Add("XP3018-0A0K1M3", 3, 4);

        await Rig.Finish(driver, driver.FactoryResetAsync!(default));
        Rig.Run(1000);

        Assert.Equal(Status.BadConfigurationError, driver.Read("AO.AO1.Signal").Status);
        Assert.Equal(new Scale(0, 10, "V"), driver.Point("AO.AO1.Signal").Scale);
        await Rig.Write(driver, ("Config.AO1Type", 4), ("AO.AO1.Signal", 6));
        Assert.Equal(((Status.Good, 6.0), "6 V"), (driver.Read("AO.AO1.Signal"), module.Measure(1)));
    }

    private (SimulatedXp3018 Module, ModuleDriver Driver) Add(string code, int kind, int type)
    {
        var module = new SimulatedXp3018(Placement.Factory, "M", kind);
        module.SetOutputType(1, type);
        var driver = Rig.Add(code, module, new ModuleOptions(1) { Channels = [ChannelKind.AO] });
        Rig.Settle();
        return (module, driver);
    }
}
