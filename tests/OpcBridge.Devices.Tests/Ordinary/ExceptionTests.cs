using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;
using static OpcBridge.Devices.Tests.Support.OrdinaryDevices;

namespace OpcBridge.Devices.Tests.Ordinary;

/// <summary>Exceptions that do not mean no.</summary>
public class ExceptionTests : RigTests
{
    private readonly SimulatedDevice device = DeviceWith(0, 1);
    private readonly ModuleDriver driver;

    public ExceptionTests()
    {
        device.Set(1, 0, 0);
        driver = Rig.Add(
            device,
            Register(0),
            Register(1) with { Type = TagType.Bool, Bit = 0 },
            Register(0) with { Path = "C0", Table = ModbusTable.Coil, Type = TagType.Bool });
        Rig.Settle();
    }

    private int Writes => Rig.Traffic!.Count(traffic => traffic.Request[1] == 0x06);

    [Theory]
    [InlineData(0, WriteOutcome.Confirmed)]
    [InlineData(3000, WriteOutcome.Confirmed)]
    [InlineData(60_000, WriteOutcome.Unknown)]
    public async Task A_write_that_is_accepted_but_slow_is_read_back_and_not_repeated(int takesMs, WriteOutcome outcome)
    {
        var doneAt = Rig.Now + Ms(takesMs);
        device.Live = (_, offset) => offset == 0 && Writes > 0 && Rig.Now >= doneAt ? 7 : null;
        device.Intercept = (request, serve) => request.Function == 6
            ? request.Refuse(ModbusError.Acknowledge)
            : serve();

        Assert.Equal((outcome, 1), (await Rig.Write(driver, "R0", 7), Writes));
    }

    [Fact]
    public async Task A_busy_device_is_asked_again_and_a_bit_is_then_written_from_a_new_read()
    {
        var freeAt = Rig.Now + Ms(700);
        device.Intercept = (request, serve) =>
        {
            device.Set(Holding, 1, request.Function == 6 && Rig.Now < freeAt ? 0x10 : device.Memory[(Holding, 1)]);
            return request.Function == 6 && Rig.Now < freeAt ? request.Refuse(ModbusError.Busy) : serve();
        };

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "R1", 1));
        Assert.Equal(0x11, device.Memory[(Holding, 1)]);
        Assert.Contains("exception 06", driver.Station.Health.LastError);
    }

    [Theory]
    [InlineData(500, 500)]
    [InlineData(60_000, 10_000)]
    public async Task A_device_that_stays_busy_is_asked_until_the_deadline_and_for_ten_seconds_at_most(
        int deadlineMs, int askedMs)
    {
        device.Intercept = (request, serve) => request.Function == 6 ? request.Refuse(ModbusError.Busy) : serve();
        using var deadline = new CancellationTokenSource(Ms(deadlineMs), Rig.Clock);
        var start = Rig.Now;

        var outcomes = await Rig.Finish(
            driver, driver.WriteAsync([new(driver.Point("R0"), TypedValue.OfDouble(7))], deadline.Token));

        Assert.Equal([WriteOutcome.ModuleFault], outcomes);
        Assert.InRange(
            Rig.Traffic!.Last(traffic => traffic.Request[1] == 0x06).Start - start,
            Ms(askedMs - 150),
            Ms(askedMs + (askedMs / 50)));
    }

    [Fact]
    public async Task A_readback_outlasts_a_device_that_is_busy_with_the_write()
    {
        var freeAt = Rig.Now + Ms(1500);
        device.Intercept = (request, serve) => request.Function == 3 && Rig.Now < freeAt
            ? request.Refuse(ModbusError.Busy)
            : serve();

        Assert.Equal((WriteOutcome.Confirmed, 1), (await Rig.Write(driver, "R0", 7), Writes));
    }

    [Fact]
    public async Task A_function_that_it_lacks_fails_alone_and_the_key_is_named()
    {
        device.Intercept = (request, serve) => request.Function is 1 or 6
            ? request.Refuse(ModbusError.IllegalFunction)
            : serve();

        Rig.Run(500);

        Assert.Equal((Status.BadConfigurationError, Status.Good), (driver.Read("C0").Status, driver.Read("R0").Status));
        Assert.Contains("Check the tag's table", driver.Station.Health.LastError);
        Assert.Equal(WriteOutcome.AddressRefused, await Rig.Write(driver, "R0", 7));
        Assert.Contains("writeFunctions", driver.Station.Health.LastError);
    }
}
