using System.Text;
using OpcBridge.Bus.Ports;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Moving;

namespace OpcBridge.Devices.Tests.Settings;

public class SettingTests : RigTests
{
    private const string Unlock = "01 10 00 02 00 02 04 44 8A E0 00 0E AC";
    private const string Lock = "01 10 00 02 00 02 04 00 00 00 00 72 76";

    [Fact]
    public async Task A_stored_address_is_warned_of_only_by_a_bridge_that_does_not_know_of_it()
    {
        var (_, driver) = Rig.AddModel("SPD3840");
        Rig.Settle();
        await Rig.Write(driver, "Config.Address", 5);
        Rig.Run(2000);
        Assert.Empty(Rig.Warnings);

        Rig.Restart(
            driver,
            new ModuleOptions(1) { HasSettings = true, Moves = new() { Known = KnownLocations.At(Location.Factory) } });
        Rig.Run(2000);

        Assert.Contains("It has stored 5 as its Address, for its next power-up.", Assert.Single(Rig.Warnings));
    }

    [Theory]
    [InlineData("SPD3840", "Address=1 BaudRate=9600 Parity=0 StopBits=1 DeviceNumber=74565 Firmware=100 Category=3840")]
    [InlineData("WP8028ADAM", "Address=1 BaudRate=9600 Parity=0 StopBits=1")]
    [InlineData(
        "WJ70",
        "Address=1 BaudRate=9600 Checksum=0 Name=WJ70 Parity=0 StopBits=1 Protocol=0 PowerOnOutputs=BadNotReadable")]
    [InlineData("WJ70 modbus", "Address=1 BaudRate=9600 Parity=0 StopBits=1 Protocol=1 PowerOnOutputs=0 Name=WJ70")]
    [InlineData(
        "XP3018-6A0K2M1", "Address=1 BaudRate=9600 Parity=0 StopBits=1 ReplyDelay=-1 Version=1.02 AO7Type=0 AO8Type=0")]
    public void Settings_are_read_when_a_module_comes_online_and_not_in_its_cycles(string model, string settings)
    {
        var (module, driver) = Rig.AddModel(model);
        Rig.Settle();
        Rig.Run(600_000);
        Assert.Equal(settings, Describe(driver));
        Assert.DoesNotContain(
            Rig.Traffic!,
            traffic => traffic.Request is [1, 0x03, 0x00 or 0x3F, ..] or [.., (byte)'2' or (byte)'M', 0x0D]);

        module.PowerOff();
        Rig.Run(20_000);
        Assert.All(driver.Points, point => Assert.Equal(Status.BadNoCommunication, point.Current.Status));
        module.PowerOn();
        Rig.Run(2000);
        Assert.Equal(settings, Describe(driver));
    }

    [Theory]
    [InlineData("SPD3840", "Address", 248)]
    [InlineData("SPD3840", "Address", 0)]
    [InlineData("SPD3840", "StopBits", 0)]
    [InlineData("SPD3840", "BaudRate", 3)]
    [InlineData("WP8028ADAM", "Parity", 1)]
    [InlineData("WP8028ADAM", "BaudRate", 115200)]
    [InlineData("WJ70", "PowerOnOutputs", 16)]
    [InlineData("XP3018-6A0K2M1", "AO7Type", 4)]
    [InlineData("XP3018-6A0K2M3", "AO7Type", 3)]
    [InlineData("XP3018-6A0K2M1", "ReplyDelay", 128)]
    public Task A_value_that_the_model_lacks_sends_nothing(string model, string setting, int value) =>
        AssertNothingIsSentAsync(Rig.AddModel(model).Driver, setting, value, WriteOutcome.OutOfRange);

    [Theory]
    [InlineData("WJ70", "BaudRate", 19200)]
    [InlineData("WJ70", "Checksum", 1)]
    [InlineData("WJ70", "Protocol", 1)]
    [InlineData("WJ70 modbus", "Address", 2)]
    public async Task What_needs_the_init_switch_says_so(string model, string setting, int value)
    {
        await AssertNothingIsSentAsync(Rig.AddModel(model).Driver, setting, value, WriteOutcome.NotPossibleNow);
        Assert.Contains("opcbridge commission", Assert.Single(Rig.Warnings));
    }

    [Fact]
    public Task Line_settings_cannot_be_written_where_the_port_could_not_follow() =>
        AssertNothingIsSentAsync(
            Rig.AddModel("SPD3840", new() { LineIsFixed = true }).Driver, "BaudRate", 19200, WriteOutcome.NotWritable);

    [Theory]
    [InlineData("WP8028ADAM", "BaudRate", 9600, "01 06 00 65 00 02 18 14")]
    [InlineData("WJ70", "Address", 0x11, "25 30 31 31 31 30 30 30 36 30 30 0D")]
    [InlineData(
        "XP3018-0A0K1M1",
        "AO1Type",
        2,
        Unlock,
        "01 10 00 14 00 02 04 40 00 00 00 E6 90",
        "01 03 00 14 00 02 84 0F",
        Lock)]
    public async Task Settings_are_written_with_the_manuals_frames(
        string model, string setting, int value, params string[] frames)
    {
        var (_, driver) = Rig.AddModel(model);
        Rig.Settle();

        await Rig.Write(driver, $"Config.{setting}", value);

        Assert.Equal(frames, Rig.Requests.Where(frames.Contains));
    }

    [Theory]
    [InlineData("WJ70", WriteOutcome.Unconfirmed, Status.UncertainSubstituteValue)]
    [InlineData("WJ70 modbus", WriteOutcome.Confirmed, Status.Good)]
    public async Task The_power_on_state_is_good_only_where_it_can_be_read(
        string model, WriteOutcome outcome, Status status)
    {
        var (module, driver) = Rig.AddModel(model);

        Assert.Equal(outcome, await Rig.Write(driver, "Config.PowerOnOutputs", 5));
        Assert.Equal(
            (5, 0, (status, 5.0)),
            (((SimulatedWj70)module).PowerOnOutputs, module.Outputs, driver.Read("Config.PowerOnOutputs")));
        Assert.True(model != "WJ70" || Rig.Requests.Contains(Hex.Format(Encoding.ASCII.GetBytes("#01FF05\r"))));
    }

    [Theory]
    [InlineData(Unlock, 3)]
    [InlineData("01 10 00 4A", 3)]
    [InlineData("01 03 00 48", 3)]
    [InlineData("01 10 00 02 00 02 04 00", 5)]
    public async Task The_xp3018_is_locked_again_whichever_step_fails(string step, int times)
    {
        var (module, driver) = Rig.AddModel("XP3018-6A0K2M1");
        Rig.Settle();
        Rig.Inject(step, step == Unlock ? Fault.LostReply : Fault.LostRequest, times);

        await Rig.Write(driver, "Config.ReplyDelay", 5);
        Rig.Run(15_000);

        Assert.Contains(Unlock, Rig.Requests);
        Assert.False(((SimulatedXp3018)module).IsUnlocked);
    }

    [Fact]
    public async Task A_signal_follows_its_output_type_even_within_one_request()
    {
        var (module, driver) = Rig.AddModel("XP3018-6A0K2M1");
        Rig.Settle();
        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "AO.AO7.Signal", 12));
        Assert.Equal(
            (50f, new Scale(4, 20, "mA")),
            (((SimulatedXp3018)module).AnalogOutput(7), driver.Point("AO.AO7.Signal").Scale));
        var readings = driver.Watch("AO.AO7.Signal");

        var outcomes = await Rig.Write(driver, ("Config.AO7Type", 1), ("AO.AO7.Signal", 12), ("AO.AO7.Signal", 2.5));

        Assert.Equal([WriteOutcome.Confirmed, WriteOutcome.OutOfRange, WriteOutcome.Confirmed], outcomes);
        Assert.Equal([(Status.BadWaitingForInitialData, 0), (Status.Good, 5), (Status.Good, 2.5)], readings);
        Assert.Equal(
            (25f, new Scale(0, 10, "mA")),
            (((SimulatedXp3018)module).AnalogOutput(7), driver.Point("AO.AO7.Signal").Scale));
    }

    [Fact]
    public async Task Ten_volt_hardware_gives_ten_volts_for_the_five_volt_type()
    {
        var (module, driver) = Rig.AddModel("XP3018-6A0K2M3");

        await Rig.Write(driver, ("Config.AO8Type", 4), ("AO.AO8.Signal", 7.5));

        Assert.Equal(
            (75f, new Scale(0, 10, "V")),
            (((SimulatedXp3018)module).AnalogOutput(8), driver.Point("AO.AO8.Signal").Scale));
    }

    [Theory]
    [InlineData(true, WriteOutcome.Confirmed)]
    [InlineData(false, WriteOutcome.Unconfirmed)]
    public async Task A_factory_reset_is_followed_to_the_factorys_place(bool atOnce, WriteOutcome outcome)
    {
        var module = new SimulatedXp3018(new Placement(7, new LineSettings(19200))) { AppliesSettingsAtOnce = atOnce };
        var driver = Rig.Add("XP3018-2A2K4M1", module);
        await Rig.Write(driver, "Config.AO5Type", 2);

        Assert.Equal(outcome, await Rig.Finish(driver, driver.FactoryResetAsync!(default)));
        Rig.Run(1000);
        Assert.Equal(
            (false, (Status.Good, 0.0), Location.Factory),
            (module.IsUnlocked, driver.Read("Config.AO5Type"), driver.KnownLocations.Stored));
    }

    private static string Describe(ModuleDriver driver) =>
        string.Join(' ', driver.Points.Where(point => point.IsSetting).Select(point =>
            $"{point.Name}="
            + (point.Current.Status != Status.Good
                ? $"{point.Current.Status}"
                : point.Type == PointType.String ? point.Current.Value.Text
            : $"{(float)point.Current.Value.Number}")));

    private async Task AssertNothingIsSentAsync(ModuleDriver driver, string setting, int value, WriteOutcome outcome)
    {
        Rig.Settle();

        Assert.Equal(outcome, await Rig.Write(driver, $"Config.{setting}", value));
        Assert.Empty(Rig.Requests);
    }
}
