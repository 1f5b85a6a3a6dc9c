using OpcBridge.Bus.Health;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;
using static OpcBridge.Devices.Tests.Support.OrdinaryDevices;

namespace OpcBridge.Devices.Tests.Ordinary;

/// <summary>What devices do about addresses that they lack, or will not give just now.</summary>
public class AddressTests : RigTests
{
    public static MatrixTheoryData<MissingAddress, Link, int> Holes =>
        new(
            [MissingAddress.Refuse, MissingAddress.StaySilent, MissingAddress.ReportFailure, MissingAddress.LeaveOut],
            Enum.GetValues<Link>(),
            [0, 3, 6]);

    [Theory]
    [MemberData(nameof(Holes))]
    public void The_other_tags_are_read_whatever_it_does_in_place_of_refusing(
        MissingAddress habit, Link link, int missing)
    {
        using var rig = RigFor(link);
        var device = DeviceWith(Enumerable.Range(0, 7).Where(offset => offset != missing));
        device.OnMissingAddress = habit;
        var driver = rig.Add(device, Enumerable.Range(0, 7).Select(offset => Register(offset, 200))).NeverWrong();
        rig.Run(15_000);
        var changes = driver.Points.Select(point => driver.Watch(point.Path)).ToList();

        rig.Run(300_000);

        var bad = habit == MissingAddress.ReportFailure ? Status.BadDeviceFailure : Status.BadConfigurationError;
        Assert.Equal(
            Enumerable.Range(0, 7).Select(offset => offset == missing ? bad : Status.Good),
            driver.Points.Select(point => point.Current.Status));
        Assert.All(changes, Assert.Empty);
        Assert.Equal(Presence.Online, driver.Station.Health.Presence);
    }

    [Fact]
    public void A_device_that_answers_only_exact_reads_of_its_own_registers_is_found()
    {
        var device = DeviceWith(2, 4);
        device.Intercept = (request, serve) => serve() is [3, ..] reply ? reply : null;
        var driver = Rig.Add(device, Register(0, 500), Register(2, 500), Register(4, 500)).NeverWrong();

        Rig.Run(30_000);

        Assert.Equal(
            [Status.BadConfigurationError, Status.Good, Status.Good],
            driver.Points.Select(point => point.Current.Status));
    }

    public static MatrixTheoryData<Link, int, int> MissingBlocks =>
        new([Link.Serial, Link.Ethernet], [1, 3, 6], [1, 4]);

    [Theory]
    [MemberData(nameof(MissingBlocks))]
    public void The_last_block_is_read_though_the_device_ignores_all_else(Link link, int missing, int length)
    {
        using var rig = RigFor(link);
        var device = DeviceWith(Enumerable.Range(missing * 150, length));
        device.Intercept = (request, serve) => serve() is [3, ..] reply ? reply : null;
        var offsets = Enumerable.Range(0, missing + 1).SelectMany(block => Enumerable.Range(block * 150, length));
        var driver = rig.Add(device, offsets.Select(offset => Register(offset, 200))).NeverWrong();
        rig.Run(240_000);
        var readings = driver.Watch($"R{missing * 150}");

        rig.Run(300_000);

        Assert.Equal((Status.Good, 0), (driver.Read($"R{missing * 150}").Status, readings.Count));
        Assert.Equal(Status.BadConfigurationError, driver.Read("R0").Status);
    }

    [Fact]
    public void A_client_that_asks_for_an_ignored_tag_costs_the_line_nothing()
    {
        var device = DeviceWith(0, 1);
        device.OnMissingAddress = MissingAddress.StaySilent;
        var driver = Rig.Add(device, Register(0), Register(1), Register(300));
        Rig.Run(15_000);

        Assert.True(driver.Point("R300").Group.RefreshAsync().IsCompleted);
    }

    [Fact]
    public void A_gap_that_is_closed_up_gives_no_tag_its_neighbours_value_and_is_no_longer_read()
    {
        var device = DeviceWith(0, 1, 2, 3, 6, 7, 8);
        device.OnMissingAddress = MissingAddress.CloseUp;
        var driver = Rig.Add(device, Register(0, 200), Register(3, 200), Register(6, 200), Register(8, 200))
            .NeverWrong();

        Rig.Run(8000);

        Assert.True(driver.AllGood());
        Assert.Equal(["03 00 00 00 04", "03 00 06 00 03"], Rig.PdusDuring(600_000));
    }

    [Theory]
    [InlineData(ModbusTable.Holding)]
    [InlineData(ModbusTable.Coil)]
    public void A_closed_up_gap_is_caught_even_if_all_was_zero_at_first(ModbusTable table)
    {
        var device = new SimulatedDevice(Placement.Factory) { OnMissingAddress = MissingAddress.CloseUp };
        device.Set((int)table, 0, 0);
        device.Set((int)table, 2, 0, 0);
        var type = table == ModbusTable.Coil ? TagType.Bool : TagType.Uint16;
        var driver = Rig.Add(
            device, new[] { 0, 2, 3 }.Select(offset => Register(offset) with { Table = table, Type = type }));
        var (two, three) = (driver.Watch("R2"), driver.Watch("R3"));
        Assert.Single(Rig.PdusDuring(5000));

        device.Set((int)table, 3, 1);
        Rig.Run(60_000);

        Assert.Equal([(Status.Good, 0)], two);
        Assert.Equal([(Status.Good, 0), (Status.Good, 1)], three);
    }

    [Theory]
    [InlineData(MissingAddress.Refuse, true, 1)]
    [InlineData(MissingAddress.CloseUp, false, 2)]
    public void A_gap_is_judged_even_if_no_register_stands_still(MissingAddress habit, bool hasGap, int reads)
    {
        var device = new SimulatedDevice(Placement.Factory)
        {
            OnMissingAddress = habit,
            Live = (_, offset) => offset is 0 or 3 or 4 || hasGap
                ? (offset * 10_000) + (int)(Rig.Now.TotalMilliseconds / 20 % 5000)
                : null,
        };
        var driver = Rig.Add(device, Register(0, 200), Register(3, 200), Register(4, 200));
        var readings = driver.Watch("R3");

        Rig.Run(5000);

        Assert.Equal(reads, Rig.PdusDuring(30_000).Count);
        Assert.All(readings, sample => Assert.InRange(sample.Value, 30_000, 34_999));
    }

    [Theory]
    [InlineData(ModbusError.IllegalAddress, 5000)]
    [InlineData(ModbusError.IllegalAddress, 300)]
    [InlineData(ModbusError.DeviceFailure, 5000)]
    [InlineData(ModbusError.IllegalFunction, 600_000)]
    public void Registers_that_were_refused_for_a_while_are_read_together_again(ModbusError error, int milliseconds)
    {
        var device = DeviceWith(Enumerable.Range(0, 40));
        var driver = Rig.Add(device, Enumerable.Range(0, 40).Select(offset => Register(offset, 200))).NeverWrong();
        Rig.Settle();
        device.Intercept = (request, _) => request.Refuse(error);
        Rig.Run(milliseconds);

        device.Intercept = null;
        Rig.Run(15_000);

        Assert.True(driver.AllGood());
        Assert.Equal(["03 00 00 00 28"], Rig.PdusDuring(5000));
    }

    [Fact]
    public void A_real_hole_stays_split_while_the_rest_is_joined_and_is_tried_ever_more_rarely()
    {
        var offsets = Enumerable.Range(0, 20).Where(offset => offset != 10).ToList();
        var device = DeviceWith(offsets);
        var driver = Rig.Add(device, offsets.Select(offset => Register(offset, 500))).NeverWrong();
        device.Intercept = (request, _) => request.Refuse(ModbusError.IllegalAddress);
        Rig.Run(5000);
        device.Intercept = null;
        Rig.Run(15_000);
        var refusals = driver.Station.Health.Refusals;

        Rig.Run(3_600_000);

        Assert.InRange(driver.Station.Health.Refusals - refusals, 1u, 6u);
        Assert.Equal(["03 00 00 00 0A", "03 00 0B 00 09"], Rig.PdusDuring(5000));
    }

    [Fact]
    public void Values_do_not_live_longer_because_their_read_is_being_split()
    {
        var device = DeviceWith(Enumerable.Range(0, 120));
        var driver = Rig.Add(device, Enumerable.Range(0, 120).Select(offset => Register(offset, 400)));
        Rig.Settle();

        device.Intercept = (request, _) => request.Refuse(ModbusError.IllegalAddress);

        Assert.InRange(
            Rig.RunUntil(() => driver.Points.All(point => point.Current.Status != Status.Good)),
            Ms(1000),
            Ms(800 + 200 + 2000));
    }

    [Fact]
    public void A_byte_count_that_counts_registers_can_mean_only_one_thing()
    {
        var device = DeviceWith(0, 1, 2);
        device.Intercept = (request, serve) => serve() is [3, var count, .. var data]
            ? [3, (byte)(count / 2), .. data]
            : null;
        var driver = Rig.Add(device, Register(0), Register(1), Register(2)).NeverWrong();

        Rig.Run(500);

        Assert.True(driver.AllGood());
        Assert.Contains("the byte count gives the number of registers", driver.Station.Health.LastError);
    }
}
