using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;
using static OpcBridge.Devices.Tags.ByteOrder;

namespace OpcBridge.Devices.Tests.Tags;

/// <summary>Against literal bytes, since a readback through the same codec cannot show a wrong order.</summary>
public class TagCodecTests
{
    private static readonly Tag Word = new("T", ModbusTable.Holding, 0, TagType.Uint16);

    [Theory]
    [InlineData(TagType.Int16, ABCD, -2, "FF FE")]
    [InlineData(TagType.Uint16, CDAB, 0x1234, "12 34")]
    [InlineData(TagType.Uint16, BADC, 0x1234, "34 12")]
    [InlineData(TagType.Int32, ABCD, -123456789, "F8 A4 32 EB")]
    [InlineData(TagType.Uint32, ABCD, 0xAABBCCDD, "AA BB CC DD")]
    [InlineData(TagType.Uint32, CDAB, 0xAABBCCDD, "CC DD AA BB")]
    [InlineData(TagType.Uint32, BADC, 0xAABBCCDD, "BB AA DD CC")]
    [InlineData(TagType.Uint32, DCBA, 0xAABBCCDD, "DD CC BB AA")]
    [InlineData(TagType.Float32, ABCD, 123456, "47 F1 20 00")]
    [InlineData(TagType.Float32, CDAB, 123456, "20 00 47 F1")]
    [InlineData(TagType.Float64, ABCD, Math.PI, "40 09 21 FB 54 44 2D 18")]
    [InlineData(TagType.Float64, CDAB, Math.PI, "2D 18 54 44 21 FB 40 09")]
    [InlineData(TagType.Float64, BADC, Math.PI, "09 40 FB 21 44 54 18 2D")]
    [InlineData(TagType.Float64, DCBA, Math.PI, "18 2D 44 54 FB 21 09 40")]
    [InlineData(TagType.Bcd16, ABCD, 9051, "90 51")]
    [InlineData(TagType.Bcd32, CDAB, 12345678, "56 78 12 34")]
    public void Numbers_have_their_bytes(TagType type, ByteOrder order, double number, string bytes) =>
        AssertBothWays(Word with { Type = type, Order = order }, TypedValue.OfDouble(number), bytes);

    [Fact]
    public void Long_integers_are_exact()
    {
        AssertBothWays(
            Word with { Type = TagType.Uint64 }, TypedValue.OfUInt64(ulong.MaxValue - 1), "FF FF FF FF FF FF FF FE");
        AssertBothWays(
            Word with { Type = TagType.Int64, SwapsHalves = true },
            TypedValue.OfInt64(-0x7EFDFCFBFAF9F8F7),
            "05 06 07 09 81 02 03 04");
    }

    [Fact]
    public void Strings_bits_and_arrays_have_their_bytes()
    {
        AssertBothWays(
            Word with { Type = TagType.String, Length = 5, Order = CDAB },
            TypedValue.OfText("Aé"),
            "41 C3 A9 00 00 00");
        AssertBothWays(
            Word with { Type = TagType.String, Length = 4, Order = BADC }, TypedValue.OfText("ABCD"), "42 41 44 43");
        AssertBothWays(Word with { Type = TagType.Bool, Bit = 9 }, true, "02 00");
        AssertBothWays(
            Word with { Type = TagType.Int32, Order = CDAB, Count = 2 },
            TypedValue.OfArray(PointType.Int32, [1, -2]),
            "00 01 00 00 FF FE FF FF");
        AssertBothWays(
            new Tag("T", ModbusTable.Coil, 0, TagType.Bool) { Count = 10 },
            TypedValue.OfArray(PointType.Boolean, "1010000001".Select(c => (TypedValue)(c == '1'))),
            "05 02");
        Assert.Equal(
            "20°C",
            TagCodec.Decode(Word with { Type = TagType.String, Length = 4 }, Hex.Parse("32 30 B0 43")).Value.Text);
    }

    [Fact]
    public void Scaling_goes_both_ways()
    {
        AssertBothWays(Word with { Scaling = Scaling.ByFactor(0.1) }, 230.1, "08 FD");
        AssertBothWays(Word with { Scaling = new(4000, 20000, 0, -10) }, -2.5, "1F 40");
        AssertBothWays(
            Word with { Scaling = new(0, 400, 0, 100) { Curve = Curve.Sqrt, Type = TagType.Int16 } },
            50.0,
            "00 64");
        Assert.Equal(
            10,
            TagCodec.Decode(Word with { Scaling = new(0, 100, 0, 10) { Clamp = Clamp.High } }, [1, 0]).Value.Number);
    }

    [Fact]
    public void The_float_nearest_to_an_end_is_that_end_and_the_next_is_outside()
    {
        var scaled = new Scaling(0, 1000, 0.7, 1.1) { Type = TagType.Float32 };
        var fine = Scaling.ByFactor(1e-9) with { Type = TagType.Float32 };
        (Tag Tag, float End, float Outwards, string Bytes)[] cases =
        [
            (Word with { Type = TagType.Float32, Range = (0, 0.1) }, 0.1f, 1, "3D CC CC CD"),
            (Word with { Type = TagType.Float32, Range = (0.7, 1) }, 0.7f, 0, "3F 33 33 33"),
            (Word with { Type = TagType.Uint32, Scaling = fine, Range = (0, 0.1) }, 0.1f, 1, "05 F5 E1 00"),
            (Word with { Scaling = scaled with { Clamp = Clamp.Both } }, 1.1f, 2, "03 E8"),
            (Word with { Scaling = scaled with { Clamp = Clamp.Both } }, 0.7f, 0, "00 00"),
            (Word with { Scaling = scaled with { Curve = Curve.Sqrt } }, 0.7f, 0, "00 00"),
        ];

        Assert.All(cases, test =>
        {
            var next = test.Outwards > test.End ? MathF.BitIncrement(test.End) : MathF.BitDecrement(test.End);
            AssertBothWays(test.Tag, (double)test.End, test.Bytes);
            Assert.Null(TagCodec.Encode(test.Tag, (double)next));
        });
        Assert.Null(TagCodec.Encode(Word with { Type = TagType.Float64, Range = (0, 0.1) }, (double)0.1f));
    }

    [Fact]
    public void The_end_of_a_clamped_scale_is_read_as_it_may_be_written() =>
        AssertBothWays(Word with { Scaling = new(0, 1, -0.1, 0.2) { Clamp = Clamp.Both } }, 0.2, "00 01");

    [Fact]
    public void What_does_not_fit_is_not_written()
    {
        (Tag Tag, TypedValue Value)[] cases =
        [
            (Word with { Scaling = Scaling.ByFactor(0.1) }, 6553.6),
            (Word with { Scaling = Scaling.ByFactor(0.1) }, -0.1),
            (Word with { Scaling = Scaling.ByFactor(0.1) }, double.NaN),
            (Word with { Scaling = new(0, 100, 0, 10) { Clamp = Clamp.High } }, 10.5),
            (Word with { Scaling = new(0, 100, 0, 10) { Curve = Curve.Sqrt } }, -1.0),
            (Word with { Type = TagType.Int64, Scaling = Scaling.ByFactor(1) }, 9223372036854775808d),
            (Word with { Type = TagType.Float32, Scaling = Scaling.ByFactor(1) }, 1e39),
            (Word with { Type = TagType.Bcd16 }, 10_000.0),
            (Word with { Range = (0, 50) }, 51.0),
            (Word with { Type = TagType.String, Length = 3 }, TypedValue.OfText("éé")),
            (Word with { Count = 2 }, TypedValue.OfArray(PointType.UInt16, [1])),
        ];

        Assert.All(cases, test => Assert.Null(TagCodec.Encode(test.Tag, test.Value)));
    }

    [Fact]
    public void What_is_no_value_is_not_good()
    {
        Assert.Equal(Status.BadDeviceFailure, TagCodec.Decode(Word with { Type = TagType.Bcd16 }, [0x1A, 0]).Status);
        Assert.Equal(Status.BadOutOfRange, TagCodec.Decode(
            Word with { Scaling = Scaling.ByFactor(10) with { Type = TagType.Int16 } }, [0x10, 0]).Status);
        Assert.Equal(
            Status.BadOutOfRange,
            TagCodec.Decode(Word with { Scaling = new(10, 20, 0, 1) { Curve = Curve.Sqrt } }, [0, 9]).Status);
    }

    private static void AssertBothWays(Tag tag, TypedValue value, string bytes)
    {
        Assert.Equal((value, Status.Good), TagCodec.Decode(tag, Hex.Parse(bytes)));
        Assert.Equal(bytes, Hex.Format(TagCodec.Encode(tag, value)));
    }
}
