using System.Buffers.Binary;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Devices.Models.SunSpec;

/// <summary>Where a quantity lies in a model, counted from its id.</summary>
/// <param name="Factor">The offset of its power of ten; 0 for a float.</param>
/// <param name="Absent">The bits that say that the device has no value.</param>
internal sealed record SunSpecPoint(int Offset, TagType Type, int Factor, ulong Absent)
{
    private readonly Tag tag = new("", ModbusTable.Holding, Offset, Type)
    {
        Exponent = Factor == 0 ? null : "",
        NoValues = [new NoValueMarker(ulong.MaxValue, Absent)],
    };

    public int End => Math.Max(Offset + tag.Size, Factor + 1);

    /// <param name="shift">A further power of ten.</param>
    public (TypedValue Value, Status Status) Decode(ReadOnlySpan<byte> model, int shift)
    {
        var power = Factor == 0 ? 0 : BinaryPrimitives.ReadInt16BigEndian(model[(Factor * 2)..]);
        var (value, status) = TagCodec.Decode(tag, model[(Offset * 2)..], power + shift);
        return status == Status.BadOutOfService || power == short.MinValue ? (default, Status.BadOutOfService)
            : Math.Abs(power) > SunSpecModel.LargestFactor ? (default, Status.BadOutOfRange)
            : (Factor == 0 ? value.Number / Math.Pow(10, -shift) : value, status);
    }
}

/// <summary>A model of the standard that holds a meter's or an inverter's measurements.</summary>
/// <param name="Points">By the paths of their nodes.</param>
internal sealed record SunSpecModel(int Id, bool IsInverter, Dictionary<string, SunSpecPoint> Points)
{
    public const int LargestFactor = 10;

    private const ulong NotANumber = 0x7FC0_0000;

    /// <summary>The registers from its id to the last that is needed.</summary>
    public int Extent => Points.Values.Max(point => point.End);

    /// <summary>Null for any other model.</summary>
    public static SunSpecModel? Of(int id) => id switch
    {
        >= 101 and <= 103 => new(id, true, Join(
            Phases("Voltage", Unsigned(10, 13), step: 1, count: id - 100),
            Phases("Current", Unsigned(3, 6), step: 1, count: id - 100),
            Totals(Signed(14, 15), Signed(22, 23), Unsigned(16, 17), export: Counter(24, 26)))),
        >= 111 and <= 113 => new(id, true, Join(
            Phases("Voltage", Float(16), step: 2, count: id - 110),
            Phases("Current", Float(4), step: 2, count: id - 110),
            Totals(Float(22), Float(30), Float(24), export: Float(32)))),
        >= 201 and <= 204 => new(id, false, Join(
            Phases("Voltage", Signed(8, 15), step: 1, count: id - 200),
            Phases("Current", Signed(3, 6), step: 1, count: id - 200),
            Phases("Power", Signed(19, 22), step: 1, count: id - 200),
            Totals(Signed(18, 22), Signed(33, 37), Signed(16, 17), Counter(38, 54), import: Counter(46, 54)))),
        >= 211 and <= 214 => new(id, false, Join(
            Phases("Voltage", Float(12), step: 2, count: id - 210),
            Phases("Current", Float(4), step: 2, count: id - 210),
            Phases("Power", Float(30), step: 2, count: id - 210),
            Totals(Float(28), Float(52), Float(26), Float(60), import: Float(68)))),
        701 => new(id, true, Join(
            Phases("Voltage", Unsigned(47, 114), step: 23, count: 3),
            Phases("Current", Signed(45, 113), step: 23, count: 3),
            Phases("Power", Signed(41, 116), step: 23, count: 3),
            Totals(
                Signed(10, 116),
                Signed(13, 117),
                new(17, TagType.Uint32, 115, uint.MaxValue),
                export: new(19, TagType.Uint64, 120, ulong.MaxValue),
                import: new(23, TagType.Uint64, 120, ulong.MaxValue)))),
        _ => null,
    };

    private static SunSpecPoint Signed(int offset, int factor) => new(offset, TagType.Int16, factor, 0x8000);

    private static SunSpecPoint Unsigned(int offset, int factor) =>
        new(offset, TagType.Uint16, factor, ushort.MaxValue);

    private static SunSpecPoint Counter(int offset, int factor) => new(offset, TagType.Uint32, factor, 0);

    private static SunSpecPoint Float(int offset) => new(offset, TagType.Float32, 0, NotANumber);

    private static Dictionary<string, SunSpecPoint> Join(
        params IEnumerable<(string Path, SunSpecPoint Point)>[] parts) =>
        parts.SelectMany(part => part).ToDictionary();

    private static IEnumerable<(string, SunSpecPoint)> Phases(string folder, SunSpecPoint first, int step, int count) =>
        Enumerable.Range(0, Math.Min(count, 3)).Select(phase =>
            (
                $"{folder}.L{phase + 1}",
                new SunSpecPoint(first.Offset + (phase * step), first.Type, first.Factor, first.Absent)));

    private static (string, SunSpecPoint)[] Totals(
        SunSpecPoint power,
        SunSpecPoint factor,
        SunSpecPoint frequency,
        SunSpecPoint export,
        SunSpecPoint? import = null) =>
    [
        ("Power.Total", power), ("PowerFactor.Total", factor), ("Frequency", frequency), ("Energy.Export", export),
        .. import is null ? [] : new[] { ("Energy.Import", import) },
    ];
}
