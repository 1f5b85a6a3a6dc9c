using System.Buffers.Binary;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Devices.Models.Generic;

/// <summary>Writes a tag that shares its registers, is scaled by another, or cannot be read back.</summary>
internal sealed class TagJob(TagDriver driver, TagGroup group, Target target, CancellationToken withdraw)
    : OutputJob(driver, withdraw)
{
    /// <summary>
    /// How long a neighbouring bit gets to clear itself, so that the device does not miss it, unless settling takes
    /// longer.
    /// </summary>
    private static readonly TimeSpan LongestPulse = TimeSpan.FromMilliseconds(500);

    private TimeSpan? pulsesEnd;

    private Tag Tag => group.Tag;

    /// <summary>Whether a read can show that all bits of its registers together say "no value".</summary>
    private bool CanBeVoid => Tag is { IsReadable: true, ShownAt: null } && TagCodec.MarkersOfAllBits(Tag).Any();

    protected override IEnumerable<TimeSpan> Steps(StationLink link) => UntilTaken(link, () =>
        group.Exponent is { } exponent ? ReadFresh(link, exponent.Source, Scale(link, exponent)) : WriteData(link));

    private IEnumerable<TimeSpan> Scale(StationLink link, TagExponent exponent)
    {
        if (exponent.Latest is not { } power || TagCodec.Encode(Tag, target.Value, power) is not { } data)
        {
            target.Outcome = exponent.Latest is null ? WriteOutcome.NotPossibleNow : WriteOutcome.OutOfRange;
            yield break;
        }

        target.Data = data;
        var source = exponent.Source.Points[0];
        var unchanged = exponent.Source.TargetsOf(source, source.Current.Value);
        foreach (var pause in WriteData(link))
        {
            yield return pause;
        }

        // The readback has shown the raw value, which means another one if the exponent has changed meanwhile.
        if (target.Outcome == WriteOutcome.Confirmed && group.IsReadInParts && unchanged is [var check])
        {
            target.Outcome = check.Outcome = WriteOutcome.Unknown;
            foreach (var pause in ReadBack(link, unchanged))
            {
                yield return pause;
            }

            target.Outcome = check.Outcome;
        }
    }

    private IEnumerable<TimeSpan> WriteData(StationLink link) => group.Mask switch
    {
        null => Write(link, CommandFor(target.Data, restsOnRead: group.Exponent is not null)),
        { } mask when driver.Profile.HasMaskedWriteFor(Tag) && !CanBeVoid => Write(link, MaskedWrite(mask)),
        { } mask => ReadFresh(link, group, WriteAmongOthers(link, mask)),
    };

    private Exchange MaskedWrite(byte[] mask)
    {
        var pdu = ModbusPdu.WriteBits(
            Tag.Offset, BinaryPrimitives.ReadUInt16BigEndian(mask), BinaryPrimitives.ReadUInt16BigEndian(target.Data));
        return Frame(pdu, restsOnRead: group.Exponent is not null);
    }

    private IEnumerable<TimeSpan> WriteAmongOthers(StationLink link, byte[] mask)
    {
        // A marker says nothing of the other bits.
        if (TagCodec.AreAllVoid(Tag, group.Data))
        {
            target.Outcome = WriteOutcome.NotPossibleNow;
            yield break;
        }

        // Written back as 1, a bit that clears itself would act again. So it is written as the 0 that it returns to.
        var (data, isPulsing) = (group.Data.ToArray(), false);
        for (var i = 0; i < data.Length; i++)
        {
            var pulses = data[i] & driver.SelfClearingBitsAt((Tag.Offset * Tag.RegisterBytes) + i) & ~mask[i];
            (data[i], isPulsing) = ((byte)((data[i] & ~mask[i] & ~pulses) | target.Data[i]), isPulsing || pulses != 0);
        }

        pulsesEnd ??= link.Now + Durations.Max(LongestPulse, driver.Options.SettleTime);
        if (isPulsing && link.Now < pulsesEnd)
        {
            StartOver();
            yield break;
        }

        if (TagCodec.AreAllVoid(Tag, data))
        {
            target.Outcome = WriteOutcome.OutOfRange;
            yield break;
        }

        var command = driver.Profile.HasMaskedWriteFor(Tag) ? MaskedWrite(mask) : CommandFor(data, restsOnRead: true);
        foreach (var pause in Write(link, command))
        {
            yield return pause;
        }
    }

    private Exchange CommandFor(byte[] data, bool restsOnRead) =>
        Frame(driver.WritePdu(Tag.Table, Tag.Offset, Tag.Size, data)!, restsOnRead);

    // It must not be sent again later, when what it rests on is only remembered.
    private Exchange Frame(ModbusPdu pdu, bool restsOnRead) =>
        driver.Frame(restsOnRead ? pdu with { Effect = Effect.Acts } : pdu);

    private IEnumerable<TimeSpan> Write(StationLink link, Exchange command) =>
        Tag.ReadsBack ? CommandAlone(link, command, target) : SendOnce(link, command, target);
}
