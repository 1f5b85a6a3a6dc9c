using CsCheck;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Devices.Tests.Tags;

public class BitFieldTests
{
    private static readonly Gen<Tag> Integers =
        from type in Gen.Enum<TagType>().Where(type => type.IsInteger())
        from low in Gen.Int[0, type.Width() - 2]
        from high in Gen.Int[low + 1, type.Width() - 1]
        from order in Gen.Enum<ByteOrder>()
        from isWhole in Gen.Bool
        from isSignMagnitude in Gen.Bool
        select new Tag("T", ModbusTable.Holding, 0, type)
        {
            Bits = isWhole ? null : (low, high),
            Order = order,
            IsSignMagnitude = isSignMagnitude && type.IsSigned(),
        };

    [Fact]
    public void What_is_read_is_written_back_as_the_same_bits_and_no_others() =>
        Seeded.Check(Gen.Select(Integers, Gen.Byte.Array[8]), 5000, sample =>
        {
            var (tag, data) = (sample.Item1, sample.Item2[..sample.Item1.DataLength]);
            var value = TagCodec.Decode(tag, data).Value;

            // Sign and magnitude have a second zero.
            var own = data.Zip(TagCodec.MaskOf(tag), (part, mask) => (byte)(value.Number == 0 ? 0 : part & mask));
            Assert.Equal(own, TagCodec.Encode(tag, value));
        });

    [Fact]
    public void A_number_is_read_back_as_itself_if_its_bits_can_hold_it_and_is_refused_if_not() =>
        Seeded.Check(Gen.Select(Integers, Gen.Int[0, 62], Gen.Int[-1, 1], Gen.Bool), 5000, sample =>
        {
            var (tag, power, step, isNegative) = sample;
            var number = ((1L << power) + step) * (isNegative && tag.Type.IsSigned() ? -1 : 1);
            var width = tag.Bits is var (low, high) ? high - low + 1 : tag.Type.Width();
            var most = (Int128.One << (tag.Type.IsSigned() ? width - 1 : width)) - 1;

            var data = TagCodec.Encode(tag, TypedValue.OfInt64(number));

            Assert.Equal(number <= most && number >= -most - (tag.IsSignMagnitude ? 0 : 1), data is not null);
            if (data is not null && TagCodec.Decode(tag, data).Value is var read)
            {
                Assert.Equal(number, tag.Type.Width() > 32 ? read.Bits : (long)read.Number);
            }
        });

    [Fact]
    public void A_value_with_an_exponent_is_the_decimal_number_and_is_written_back_as_read() =>
        Seeded.Check(Gen.Select(Gen.Int, Gen.Int[-10, 10]), 5000, sample =>
        {
            var (raw, exponent) = sample;
            var tag = new Tag("T", ModbusTable.Holding, 0, TagType.Int32) { Exponent = "SF" };
            var data = Convert.FromHexString($"{raw:X8}");

            var value = TagCodec.Decode(tag, data, exponent).Value;

            Assert.Equal(double.Parse($"{raw}e{exponent}", provider: null), value.Number);
            Assert.Equal(data, TagCodec.Encode(tag, value, exponent));
        });
}
