using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Planning;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.RegisterMaps;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Devices.Models.Generic;

/// <summary>The one point of a tag, and its data as last read.</summary>
internal sealed class TagGroup : PointGroup, IWrittenAlone
{
    /// <summary>In coils or registers.</summary>
    private const int BlockSize = 16;

    private readonly TagDriver driver;
    private readonly Point point;
    private readonly byte[] data;
    private volatile bool isWatched;
    private volatile int holds;

    public TagGroup(TagDriver driver, Tag tag)
        : base(driver.Station)
    {
        (this.driver, Tag, data) = (driver, tag, new byte[tag.DataLength]);
        Mask = tag.SharesRegisters ? TagCodec.MaskOf(tag) : null;
        var span = tag.Range
            ?? (tag.Scaling is { IsSpan: true } scaling
                ? (Math.Min(scaling.Low, scaling.High), Math.Max(scaling.Low, scaling.High))
                : null);
        point = new Point(this, tag.Path, tag.PointType, tag.Description ?? "")
        {
            IsWritable = tag.IsWritable,
            Scale = span is var (low, high) ? new Scale(low, high, tag.Unit) : null,
            Unit = tag.Unit,
            Tag = tag,
        };
        Points = [point];
    }

    public Tag Tag { get; }

    public override IReadOnlyList<Point> Points { get; }

    public ReadOnlySpan<byte> Data => data;

    /// <summary>For a tag that shares its registers: its own bits, as they lie on the wire.</summary>
    public byte[]? Mask { get; }

    /// <summary>Null unless another tag scales this one.</summary>
    public TagExponent? Exponent { get; private set; }

    /// <summary>For a tag that is added while the line runs: completes when it has a poll.</summary>
    public TaskCompletionSource? Planned { get; init; }

    public Extent ReadExtent => new(Tag.ReadOffset, Tag.ReadOffset + Tag.Size);

    public override bool IsReadInParts => Tag.IsReadable && Exponent?.Source is { } other
        && !ModbusDriver.IsReadWith(this, other.Tag.ReadTable, other.ReadExtent);

    internal override bool IsInput => true;

    internal override bool IsPolled => isWatched || holds > 0 || !Tag.IsPolledOnlyIfWatched;

    internal override IEnumerable<int> Blocks
    {
        get
        {
            var first = Tag.Offset / BlockSize;
            var last = (Tag.Offset + Tag.Size - 1) / BlockSize;
            return Enumerable.Range(first, last - first + 1);
        }
    }

    public override void SetWatched(bool isWatched)
    {
        this.isWatched = isWatched;
        driver.PlanSoon();
    }

    public override Task RefreshAsync() =>
        Planned is { Task.IsCompleted: false } ? RefreshOncePlannedAsync() : base.RefreshAsync();

    public void ScaleBy(TagGroup exponent) => Exponent = new TagExponent(this, exponent);

    // Data that has not changed is not decoded again, which for a string or an array would allocate.
    public void Set(FieldData read, DateTime at)
    {
        var hasChanged = point.Current.Status != Status.Good;
        for (var i = 0; i < data.Length; i++)
        {
            var next = Tag.Table.HoldsBits()
                ? (byte)(read.EightBits(i * 8) & BitBank.FirstBits(Math.Min(Tag.Size - (i * 8), 8)))
                : read.Registers[i];
            (hasChanged, data[i]) = (hasChanged || data[i] != next, next);
        }

        if (Exponent is not null)
        {
            Exponent.Show(read.Companion, at);
        }
        else if (hasChanged)
        {
            var (value, status) = TagCodec.Decode(Tag, data);
            point.Set(value, status, at);
        }
    }

    internal override void SetHeld(bool isHeld)
    {
        Interlocked.Add(ref holds, isHeld ? 1 : -1);
        if (Tag.IsPolledOnlyIfWatched)
        {
            driver.PlanSoon();
        }
    }

    // What an exponent scales can be encoded only once that has been read.
    internal override Target[]? TargetsOf(Point point, TypedValue value) =>
        Exponent is null
            ? TagCodec.Encode(Tag, value) is { } encoded ? [new Target(point, value) { Data = encoded }] : null
            : double.IsFinite(value.Number) && EngineeringValue.IsInRange(Tag, value) ? [new(point, value)] : null;

    // Scaling rounds, so what was sent is compared, and not what was asked for. A device may pad a text in its own way.
    internal override bool Shows(Target target) =>
        point.Current.Status is Status.Good or Status.UncertainEngineeringUnitsExceeded or Status.UncertainSubNormal
        && (Tag.Type == TagType.String
            ? point.Current.Value.Text == target.Value.Text
            : (Exponent is null ? target.Data : TagCodec.Encode(Tag, target.Value, Exponent.Applied)) is { } sent
                && sent.Index().All(part => (data[part.Index] & MaskAt(part.Index)) == part.Item));

    // Tags may overlap, as a control word does with its bits.
    internal override bool Contradicts(Target own, Target other)
    {
        if (other.Point.Group is not TagGroup { Tag: var theirs } group || theirs.Table != Tag.Table)
        {
            return false;
        }

        // What an exponent scales has no data yet, so only the same value for the same tag is known to agree.
        var isUnknown = Exponent is not null || group.Exponent is not null;
        var unit = Tag.Table.HoldsBits() ? 1 : Tag.RegisterBytes;
        var end = Math.Min(Tag.Offset + Tag.Size, theirs.Offset + theirs.Size) * unit;
        for (var place = Math.Max(Tag.Offset, theirs.Offset) * unit; place < end; place++)
        {
            var (mine, yours) = (place - (Tag.Offset * unit), place - (theirs.Offset * unit));
            var difference = !isUnknown ? WrittenAt(own, mine) ^ group.WrittenAt(other, yours)
                : group == this && own.Value == other.Value ? 0
                : byte.MaxValue;
            if ((difference & MaskAt(mine) & group.MaskAt(yours)) != 0)
            {
                return true;
            }
        }

        return false;
    }

    public OutputJob? OwnJobFor(Target target, CancellationToken withdraw) =>
        Tag is { SharesRegisters: false, ReadsBack: true, Exponent: null }
            ? null
            : new TagJob(driver, this, target, withdraw);

    private async Task RefreshOncePlannedAsync()
    {
        await Planned!.Task.WaitAsync(Station.RefreshLimit, driver.Station.Time)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await base.RefreshAsync().ConfigureAwait(false);
    }

    private byte MaskAt(int index) => Mask?[index] ?? byte.MaxValue;

    /// <summary>One coil, or one byte of the registers.</summary>
    private int WrittenAt(Target target, int index) =>
        Tag.Table.HoldsBits() ? (target.Data[index / 8] >> (index % 8)) & 1 : target.Data[index];
}
