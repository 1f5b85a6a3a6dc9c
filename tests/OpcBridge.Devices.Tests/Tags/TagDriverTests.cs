using OpcBridge.Bus.Ports;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Devices.Tests.Tags;

public class TagDriverTests : RigTests
{
    private const int Holding = 3;

    private SimulatedDevice device = new(Placement.Factory);

    /// <summary>What was sent, without address and CRC.</summary>
    private IEnumerable<string> Pdus => Rig.Requests.Select(request => request[3..^6]);

    [Theory]
    [InlineData(9600, 2, 1, 2)]
    [InlineData(9600, 100, 1, 1)]
    [InlineData(115200, 2, 1, 1)]
    [InlineData(115200, 2, 0, 2)]
    public void A_gap_is_read_if_that_is_cheaper_at_this_speed_and_this_devices_response_time(
        int baud, int turnaroundMs, int mayReadGaps, int reads)
    {
        device = new(new Placement(1, new LineSettings(baud))) { Turnaround = Ms(turnaroundMs) };
        device.Set(Holding, 0, new int[100]);
        Add(new([Register(0), Register(30)]) { GapsAreReadable = mayReadGaps != 0 });

        Rig.Run(2000);

        Assert.Equal(reads, Pdus.Distinct().Count());
    }

    [Fact]
    public void A_refused_span_is_split_for_good_and_only_what_is_undefined_fails()
    {
        device.Set(Holding, 0, 10, 11);
        device.Set(Holding, 5, 15, 16);
        var driver = Add(new([Register(0), Register(1), Register(3), Register(5), Register(6)]));

        Rig.Run(5000);

        Assert.Equal([10, 11, -1, 15, 16], driver.Points.Select(point =>
            point.Current.Status == Status.BadConfigurationError ? -1 : point.Current.Value.Number));
        Assert.Equal(["03 00 00 00 02", "03 00 05 00 02"], Pdus.Distinct().Order());
    }

    [Fact]
    public void No_read_is_longer_than_the_device_allows_or_splits_a_value()
    {
        device.Set(Holding, 0, new int[6]);
        Add(new([.. Enumerable.Range(0, 3).Select(i => Register(i * 2) with { Type = TagType.Float32 })])
        {
            LargestRead = 3,
        });

        Rig.Run(500);

        Assert.Equal(["03 00 00 00 02", "03 00 02 00 02", "03 00 04 00 02"], Pdus.Distinct().Order());
    }

    [Fact]
    public async Task A_watched_tag_is_polled_only_while_it_is_watched_and_is_not_offered_stale()
    {
        device.Set(Holding, 0, 7);
        var driver = Add(new([Register(0) with { IsPolledOnlyIfWatched = true }]));
        var group = driver.Point("R0").Group;
        Rig.Run(3000);
        Assert.Equal(
            (Status.BadWaitingForInitialData, false, 0),
            (driver.Read("R0").Status, group.IsFresh(TimeSpan.MaxValue), Pdus.Count()));

        var read = group.RefreshAsync();
        Rig.Run(100);
        await read;
        Assert.Equal(((Status.Good, 7), 1), (driver.Read("R0"), Pdus.Count()));

        group.SetWatched(true);
        Rig.Run(10_000);
        group.SetWatched(false);
        Rig.Run(10_000);
        Assert.InRange(Pdus.Count(), 48, 55);
    }

    [Theory]
    [InlineData(new[] { 5, 6, 15, 16 }, "10 00 00 00 02 04 00 01 00 02", "06 00 03 00 03", "0F 00 00 00 02 01 02")]
    [InlineData(
        new[] { 5, 6 }, "06 00 00 00 01", "06 00 01 00 02", "06 00 03 00 03", "05 00 00 00 00", "05 00 01 FF 00")]
    [InlineData(new[] { 15, 16 }, "10 00 00 00 02 04 00 01 00 02", "10 00 03 00 01 02 00 03", "0F 00 00 00 02 01 02")]
    public async Task Neighbours_share_a_command_of_the_devices_own_and_a_gap_is_never_written(
        int[] functions, params string[] commands)
    {
        device.Set(Holding, 0, new int[4]);
        device.Set(1, 0, 1, 0);
        Tag Coil(int offset) =>
            Register(offset) with { Path = $"C{offset}", Table = ModbusTable.Coil, Type = TagType.Bool };
        var driver = Add(new([Register(0), Register(1), Register(3), Coil(0), Coil(1)])
        {
            WriteFunctions = [.. functions.Cast<WriteFunction>()],
        });

        var outcomes = await Rig.Write(driver, ("R0", 1), ("R1", 2), ("R3", 3), ("C0", 0), ("C1", 1));

        Assert.Equal(Enumerable.Repeat(WriteOutcome.Confirmed, 5), outcomes);
        Assert.Equal(commands, Pdus.Where(pdu => pdu[..2] is not ("01" or "03")));
    }

    [Theory]
    [InlineData(WriteFunction.Register, "03 00 00 00 01", "06 00 00 F0 08", "03 00 00 00 01")]
    [InlineData(WriteFunction.RegisterBits, "16 00 00 FF F7 00 08", "03 00 00 00 01")]
    public async Task A_bit_of_a_register_is_never_written_from_a_remembered_value(
        WriteFunction function, params string[] pdus)
    {
        var driver = AddBit(function);
        device.Set(Holding, 0, 0xF000);

        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "R0", 1));
        Assert.Equal(0xF008, device.Memory[(Holding, 0)]);
        Assert.Equal(pdus, Pdus);
    }

    [Fact]
    public async Task A_whole_register_that_was_lost_is_not_sent_again_with_bits_that_have_aged()
    {
        var driver = AddBit(WriteFunction.Register);
        Rig.Inject("01 06", Fault.LostRequest);

        Assert.Equal(WriteOutcome.Unknown, await Rig.Write(driver, "R0", 1));
        Assert.Single(Pdus, pdu => pdu[..2] == "06");
    }

    [Theory]
    [InlineData(true, false, WriteOutcome.Unconfirmed)]
    [InlineData(false, false, WriteOutcome.Unconfirmed)]
    [InlineData(true, true, WriteOutcome.Unknown)]
    public async Task A_tag_that_cannot_be_read_back_is_sent_once_and_is_never_plain_good(
        bool isReadable, bool replyIsLost, WriteOutcome outcome)
    {
        device.Set(Holding, 0, new int[60]);
        var driver = Add(new([Register(0), Register(50) with { ReadsBack = false, IsReadable = isReadable }]));
        Rig.Inject("01 06", Fault.LostReply, replyIsLost ? 1 : 0);

        Assert.Equal(outcome, await Rig.Write(driver, "R50", 1));
        Assert.Equal(["06 00 32 00 01"], Pdus);
        Rig.Run(1000);
        Assert.Equal(isReadable, Pdus.Contains("03 00 32 00 01"));
    }

    [Fact]
    public async Task A_scaled_write_is_confirmed_by_what_it_rounds_to_and_tags_are_read_only_unless_marked()
    {
        device.Set(Holding, 0, 0, 0);
        var driver =
            Add(new([Register(0) with { Scaling = Scaling.ByFactor(0.1) }, Register(1) with { IsWritable = false }]));

        var outcomes = await Rig.Write(driver, ("R0", 1.26), ("R1", 1));

        Assert.Equal([WriteOutcome.Confirmed, WriteOutcome.NotWritable], outcomes);
        Assert.Equal((Status.Good, 1.3), driver.Read("R0"));
    }

    private static Tag Register(int offset) =>
        new($"R{offset}", ModbusTable.Holding, offset, TagType.Uint16) { Interval = Ms(200), IsWritable = true };

    private ModuleDriver AddBit(WriteFunction function)
    {
        device.Set(Holding, 0, 0x000F & ~8);
        return Add(new([Register(0) with { Type = TagType.Bool, Bit = 3, Interval = Ms(60_000) }])
        {
            WriteFunctions = [function],
        });
    }

    private ModuleDriver Add(DeviceProfile profile)
    {
        var driver = Rig.Add("modbus", device, new ModuleOptions(1) { Profile = profile });
        Rig.Settle();
        return driver;
    }
}
