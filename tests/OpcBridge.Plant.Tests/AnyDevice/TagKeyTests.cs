using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.Plant.Tests.AnyDevice;

public sealed class TagKeyTests : DeviceTest
{
    private const string Scaled =
        "{ name: V, offset: 0, writable: true, scale: { exponent: SF } }, "
        + "{ name: SF, offset: 40, type: int16, noValue: 0x8000, pollMs: 60000 }";

    [Theory]
    [InlineData("noValue: 0xFFFF, scale: 0.1", "FFFF", "Bad_OutOfService")]
    [InlineData("noValue: 0xFFFF", "FFFE", "65534")]
    [InlineData("type: int16, noValue: [0x7FFF, -32768]", "8000", "Bad_OutOfService")]
    [InlineData("type: int32, order: CDAB, noValue: 0x80000000", "00008000", "Bad_OutOfService")]
    [InlineData("type: float32", "7FC00000", "Bad_OutOfService")]
    [InlineData("type: float32, scale: 10", "FFFFFFFF", "Bad_OutOfService")]
    [InlineData("type: float32, noValue: -999.9", "C479F99A", "Bad_OutOfService")]
    [InlineData("type: float32, noValue: 0", "80000000", "Bad_OutOfService")]
    [InlineData("signMagnitude: true, noValue: 0", "8000", "Bad_OutOfService")]
    [InlineData("signMagnitude: true, noValue: 0", "8001", "-1")]
    [InlineData("type: int32, order: CDAB, noValue: 0x7FFFxxxx", "12347FFF", "Bad_OutOfService")]
    [InlineData("type: int32, order: CDAB, noValue: 0x7FFFxxxx", "7FFF0000", "32767")]
    [InlineData("type: bcd16, noValue: 0xFFFF", "FFFF", "Bad_OutOfService")]
    [InlineData("bits: [8, 15], noValue: 0xFF", "FF01", "Bad_OutOfService")]
    [InlineData("bits: [8, 15], noValue: 0xFFFF", "FF01", "255")]
    [InlineData("bit: 3, noValue: 0xFFFF", "FFFF", "Bad_OutOfService")]
    [InlineData("count: 2, noValue: 0xFFFF", "0001FFFF", "Bad_OutOfService")]
    [InlineData("type: float32", "7F800000", "Bad_OutOfRange")]
    [InlineData("range: [0, 100]", "0065", "101 Uncertain_EngineeringUnitsExceeded")]
    [InlineData("range: [0, 3.3], scale: 1.1", "0003", "3.3000000000000003")]
    [InlineData("bits: [4, 7], type: int16", "12E4", "-2")]
    [InlineData("bits: [12, 19], type: uint32, order: CDAB", "B000000A", "171")]
    [InlineData("signMagnitude: true", "8005", "-5")]
    [InlineData("signMagnitude: true, bits: [0, 7], scale: 0.5", "FF85", "-2.5")]
    [InlineData("type: uint48", "FFFF00000001", "281470681743361")]
    [InlineData("type: int48, order: CDAB", "FFFEFFFFFFFF", "-2")]
    [InlineData("type: string, length: 6", "414243FFFFFF", "ABC")]
    [InlineData("states: { 0: Off, 2: Run }", "0007", "7")]
    public void Registers_are_read_as_their_keys_say(string keys, string registers, string shown)
    {
        Device.Set(Holding, 0, registers.Chunk(4).Select(digits => Convert.ToInt32(new string(digits), 16)));

        StartWith($"{{ name: T, offset: 0, {keys} }}");

        Assert.Equal(shown, ValueOf("T"));
    }

    [Fact]
    public void A_device_gives_its_markers_to_the_tags_that_can_hold_them()
    {
        Device.Set(Holding, 0, 0xFFFF, 0xFFFF);

        StartWith(
            "{ name: A, offset: 0 }, { name: B, offset: 0, noValue: none }, { name: C, offset: 0, type: uint32 }",
            "noValue: [0xFFFF, 0xFFFFFFFF]");

        Assert.Equal(["Bad_OutOfService", "65535", "Bad_OutOfService"], [ValueOf("A"), ValueOf("B"), ValueOf("C")]);
    }

    [Theory]
    [InlineData("bits: [8, 15]", 0x12, Status.Good, 0x12CD)]
    [InlineData("bits: [8, 15]", 0x100, Status.BadOutOfRange, 0xABCD)]
    [InlineData("bits: [0, 3], order: BADC", 1, Status.Good, 0xA1CD)]
    [InlineData("bits: [8, 15], noValue: 0xFF", 0xFF, Status.BadOutOfRange, 0xABCD)]
    [InlineData("bits: [8, 15], noValue: 0x12CD", 0x12, Status.BadOutOfRange, 0xABCD)]
    [InlineData("bits: [8, 15], noValue: 0xABCD", 0x12, Status.BadInvalidState, 0xABCD)]
    [InlineData("states: { 0: Off, 2: Run }", 2, Status.Good, 2)]
    [InlineData("states: { 0: Off, 2: Run }", 1, Status.BadOutOfRange, 0xABCD)]
    [InlineData("noValue: 0xFFFF", 0xFFFF, Status.BadOutOfRange, 0xABCD)]
    [InlineData("noValue: 0xABCD", 5, Status.Good, 5)]
    public async Task A_write_keeps_to_its_keys_and_rests_on_a_fresh_read(
        string keys, int value, Status status, int held)
    {
        Device.Set(Holding, 0, 0);
        StartWith($"{{ name: T, offset: 0, writable: true, {keys} }}", "pollMs: 600000");
        Device.Set(Holding, 0, 0xABCD);

        Assert.Equal((status, held), (await SetAsync("T", Word(value)), Device.Memory[(Holding, 0)]));
    }

    [Theory]
    [InlineData("scale: 10, range: [14, 100]", 14, Status.BadOutOfRange, 5)]
    [InlineData("scale: 0.3, range: [0, 50]", 50, Status.Good, 166)]
    public async Task Rounding_never_carries_a_write_out_of_its_range(
        string keys, double value, Status status, int held)
    {
        Device.Set(Holding, 0, 5);
        StartWith($"{{ name: T, offset: 0, writable: true, {keys} }}");

        Assert.Equal((status, held), (await SetAsync("T", value), Device.Memory[(Holding, 0)]));
    }

    [Theory]
    [InlineData(0xFFFF, 1, Status.BadInvalidState, 0xFFFF)]
    [InlineData(0xFF00, 0xFF, Status.BadOutOfRange, 0xFF00)]
    [InlineData(0xFF00, 1, Status.Good, 0xFF01)]
    public async Task Function_22_neither_makes_nor_breaks_a_marker(int before, int value, Status status, int held)
    {
        Device.Set(Holding, 0, before);
        StartWith("{ name: T, offset: 0, writable: true, bits: [0, 7], noValue: 0xFFFF }", "writeFunctions: [22]");

        Assert.Equal((status, held), (await SetAsync("T", Word(value)), Device.Memory[(Holding, 0)]));
    }

    [Fact]
    public async Task Function_22_sets_bits_by_themselves()
    {
        Device.Set(Holding, 0, 0xABCD);
        StartWith("{ name: T, offset: 0, writable: true, bits: [4, 7], type: int16 }", "writeFunctions: [22]");

        Assert.Equal(Status.Good, await SetAsync("T", TypedValue.OfInteger(PointType.Int16, -2)));
        Assert.Contains(Requests, request => request.StartsWith("01160000FF0F00E0", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(true, Status.Good, "45")]
    [InlineData(false, Status.BadDeviceFailure, "40")]
    public async Task A_set_point_is_confirmed_where_it_is_shown(bool follows, Status status, string shown)
    {
        Device.Set(Holding, 1000, 0);
        Device.Set(Input, 7, 40);
        Device.Mirrors[(Holding, 1000)] = (Input, follows ? 7 : 8);
        StartWith("{ name: T, offset: 1000, readTable: input, readOffset: 7, writable: true }");

        Assert.Equal((status, shown), (await SetAsync("T", Word(45)), ValueOf("T")));
    }

    [Fact]
    public void A_value_and_its_exponent_come_from_one_reply_whatever_their_rates()
    {
        Device.Set(Holding, 0, new int[41]);
        var flips = 0;
        Device.Intercept = (_, serve) =>
        {
            Device.Set(Holding, 0, ++flips % 2 == 0 ? 2301 : 23010);
            Device.Set(Holding, 40, flips % 2 == 0 ? 0xFFFF : 0xFFFE);
            return serve();
        };
        Start(
            SampleConfig.With($"model: modbus, address: 1, tags: [{{ group: G, table: holding, tags: [{Scaled}] }}]"));
        HashSet<string> seen = [];

        for (var i = 0; i < 3000; i++)
        {
            Run(TimeSpan.FromMilliseconds(30));
            seen.Add(ValueOf("V"));
        }

        Assert.Equal(["230.1"], seen.Where(shown => !shown.Contains("Uncertain") && !shown.Contains("Bad")));
    }

    [Theory]
    [InlineData(true, "pollMs: 100", 0xFFFF, "230.1")]
    [InlineData(true, "pollMs: 100", 2, "230100")]
    [InlineData(true, "pollMs: 100", 0x8000, "Bad_OutOfService")]
    [InlineData(true, "pollMs: 100", 0x9000, "Bad_OutOfRange")]
    [InlineData(true, "maxRead: 40", 0xFFFF, "230.1 Uncertain_SubNormal")]
    [InlineData(true, "readGaps: false", 0xFFFF, "230.1 Uncertain_SubNormal")]
    [InlineData(false, "pollMs: 100", 0xFFFF, "230.1 Uncertain_SubNormal")]
    public void The_quality_says_how_a_value_has_got_its_exponent(bool hasAll, string keys, int exponent, string shown)
    {
        Device.Set(Holding, 0, new int[hasAll ? 41 : 1]);
        Device.Set(Holding, 0, 2301);
        Device.Set(Holding, 40, exponent);

        StartWith(Scaled, keys);

        Assert.Equal(shown, ValueOf("V"));
    }

    [Theory]
    [InlineData(0xFFFE, Status.Good, 5050)]
    [InlineData(0xFFFC, Status.BadOutOfRange, 0)]
    [InlineData(0x8000, Status.BadInvalidState, 0)]
    public async Task A_write_is_scaled_by_the_exponent_of_that_moment(int exponent, Status status, int held)
    {
        Device.Set(Holding, 0, new int[41]);
        StartWith(Scaled, "pollMs: 600000");
        Device.Set(Holding, 40, exponent);

        Assert.Equal((status, held), (await SetAsync("V", 50.5), Device.Memory[(Holding, 0)]));
    }

    [Theory]
    [InlineData("maxRead: 125", 0, Status.BadDeviceFailure)]
    [InlineData("maxRead: 40", 0, Status.BadDeviceFailure)]
    [InlineData("maxRead: 40", 0xFFFF, Status.Good)]
    public async Task A_write_is_confirmed_only_under_the_exponent_that_scaled_it(string keys, int after, Status status)
    {
        Device.Set(Holding, 0, [.. new int[40], 0xFFFF]);
        StartWith(Scaled, keys);
        Device.Intercept = (_, serve) =>
        {
            Device.Set(Holding, 40, Device.Memory[(Holding, 0)] == 2300 ? after : 0xFFFF);
            return serve();
        };

        Assert.Equal(status, await SetAsync("V", 230.0));
    }
}
