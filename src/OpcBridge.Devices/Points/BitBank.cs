using OpcBridge.Bus.Stations;
using OpcBridge.Core.Values;

namespace OpcBridge.Devices.Points;

/// <summary>
/// A module's digital inputs or its digital outputs: up to 32 channels, and all of them as one number.
/// </summary>
public sealed class BitBank : PointGroup
{
    private readonly Point[] channels;
    private readonly Point all;
    private readonly int firstNumber;

    /// <param name="mask">The bits that have a channel.</param>
    /// <param name="firstNumber">The number on the terminal of bit 0.</param>
    private BitBank(Station station, bool isInput, int mask, int firstNumber)
        : base(station)
    {
        IsInput = isInput;
        Mask = mask;
        this.firstNumber = firstNumber;

        var (folder, kind) = isInput ? ("DI", "input") : ("DO", "output");
        channels =
        [
            .. from bit in Enumerable.Range(0, 32)
               where (mask >> bit & 1) != 0
               let number = bit + firstNumber
               select new Point(this, $"{folder}.{folder}{number}", PointType.Boolean, $"Digital {kind} {number}")
               {
                   Index = bit,
                   IsTerminal = true,
                   IsWritable = !isInput,
               },
        ];
        var type = (uint)mask switch
        {
            <= byte.MaxValue => PointType.Byte,
            <= ushort.MaxValue => PointType.UInt16,
            _ => PointType.UInt32,
        };
        all = new Point(this, $"{folder}.All", type, $"All digital {kind}s; bit 0 is {folder}{firstNumber}")
        {
            IsWritable = !isInput,
        };
        Points = mask == 0 ? [] : [.. channels, all];
    }

    public override IReadOnlyList<Point> Points { get; }

    /// <summary>The point that holds every channel.</summary>
    public Point All => all;

    internal override bool IsInput { get; }

    internal int Mask { get; }

    /// <summary>The channel with this number on its terminal, if there is one.</summary>
    public Point? Channel(int number) => Array.Find(channels, channel => channel.Index == number - firstNumber);

    /// <summary>The number on a channel's terminal.</summary>
    public int NumberOf(Point channel) => channel.Index + firstNumber;

    internal static BitBank Inputs(Station station, int mask, int firstNumber) => new(station, true, mask, firstNumber);

    internal static BitBank Outputs(Station station, int mask, int firstNumber) =>
        new(station, false, mask, firstNumber);

    internal static int FirstBits(int count) => (int)((1L << count) - 1);

    internal void Set(int bits, DateTime at)
    {
        foreach (var channel in channels)
        {
            channel.Set((bits >> channel.Index & 1) != 0, at);
        }

        all.Set(TypedValue.OfDouble((uint)(bits & Mask)), at);
    }

    internal override Target[]? TargetsOf(Point point, TypedValue value)
    {
        if (point != all)
        {
            return [new Target(point, value.IsOn)];
        }

        var bits = (int)(long)value.Number;
        return (bits & ~Mask) != 0
            ? null
            : [.. channels.Select(channel => new Target(channel, (bits >> channel.Index & 1) != 0))];
    }
}
