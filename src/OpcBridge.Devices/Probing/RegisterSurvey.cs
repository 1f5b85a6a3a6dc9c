using OpcBridge.Bus;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Scanning;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Devices.Probing;

/// <summary>Finds out which addresses a device has, and what they hold. It sends nothing but reads.</summary>
public sealed class RegisterSurvey(LineAccess access, ProbeTarget target) : IDisposable
{
    private const int BlockLength = 32;
    private const int MostTries = 6;

    private static readonly TimeSpan BusyPause = TimeSpan.FromMilliseconds(200);

    private readonly DirectLine line = new(access.Bus, access.Time);
    private readonly ModbusFraming framing = access.Framing.ForDevice(target.Quirks, target.IsModbusAscii);
    private readonly SortedDictionary<(ModbusTable Table, int Offset), byte[]> found = [];
    private Reply latest = new(ReplyStatus.Accepted);
    private bool refusesHoles;
    private bool fillsBlocks;

    /// <summary>The addresses that it has, in order.</summary>
    public IEnumerable<(ModbusTable Table, int Offset)> Places => found.Keys;

    public ProbeTarget Target => target;

    /// <summary>Whether it has given any valid reply, if only to refuse.</summary>
    public bool HasAnswered { get; private set; }

    /// <summary>Names the quirk that would explain a reply which was not valid.</summary>
    public string? Hint { get; private set; }

    /// <summary>Reads as it is enumerated, and gives the number of addresses that are done after each step.</summary>
    /// <exception cref="Bus.Ports.PortException">The port cannot be opened, or has failed.</exception>
    public IEnumerable<int> Read(ModbusTable table, int first, int last)
    {
        var (wasSilent, hasRetried) = (false, HasAnswered);
        for (var start = first; start <= last;)
        {
            var end = Math.Min((start / BlockLength * BlockLength) + BlockLength, last + 1);
            foreach (var offset in ReadWhole(table, start, end) ? [] : ReadSingly(table, start, end))
            {
                yield return offset - first;
            }

            // The device may not have been ready for what it was asked first.
            if (HasAnswered && !hasRetried && (wasSilent || !found.ContainsKey((table, first))))
            {
                (start, hasRetried) = (first, true);
                continue;
            }

            (wasSilent, hasRetried) = (!HasAnswered, HasAnswered);
            start = latest.Refusal?.Kind == RefusalKind.NoSuchFunction && !found.Keys.Any(place => place.Table == table)
                ? last + 1
                : end;
            yield return start - first;
        }
    }

    /// <summary>The data that a tag would have, or null if the device lacks some of it.</summary>
    public byte[]? DataOf(Tag tag) =>
        Enumerable.Range(tag.Offset, tag.Size).Select(offset => found.GetValueOrDefault((tag.Table, offset))).ToList()
            is var parts && !parts.Contains(null)
            ? [.. parts.SelectMany(part => part!)]
            : null;

    /// <summary>Reads just one tag's addresses again, as a running bridge may. Null if that fails.</summary>
    public byte[]? ReadAgain(Tag tag) => Ask(tag.Table, tag.Offset, tag.Size)?.SelectMany(part => part).ToArray();

    public void Dispose() => line.Dispose();

    // Some devices leave the addresses that they lack out of a block, or fill only its first. Its end shows that.
    private bool ReadWhole(ModbusTable table, int start, int end)
    {
        if (Ask(table, start, end - start) is not { } block)
        {
            return false;
        }

        var used = Array.FindLastIndex(block, part => part.Any(value => value != 0));
        var checks = new[] { used, used + 1, block.Length - 1 }.Where(i => i > 0 && i < block.Length).Distinct();
        if ((used > 0 || fillsBlocks || table.HoldsBits()) && checks.All(i => IsAlike(table, start, block, i)))
        {
            fillsBlocks |= used > 0;
            Keep(table, start, block);
            return true;
        }

        return false;
    }

    // A device may refuse half of a 32-bit value.
    private bool IsAlike(ModbusTable table, int start, byte[][] block, int index) =>
        Ask(table, start + index, 1) is [var alone]
            ? alone.SequenceEqual(block[index])
            : Ask(table, (start + index) & ~1, 2)?[(start + index) % 2].SequenceEqual(block[index]) == true;

    private IEnumerable<int> ReadSingly(ModbusTable table, int start, int end)
    {
        for (var offset = start; offset < end; offset++)
        {
            if (Ask(table, offset, 1) is { } alone)
            {
                Keep(table, offset, alone);
            }
            else if (latest.Refusal?.Kind == RefusalKind.NoSuchFunction)
            {
                yield break;
            }
            else if (latest.IsAnswer && !table.HoldsBits())
            {
                _ = ReadValueEndingAt(table, offset, 2) || (offset % 2 == 1 && ReadValueEndingAt(table, offset, 4));
            }

            yield return offset;
        }
    }

    // Some devices refuse a part of a value.
    private bool ReadValueEndingAt(ModbusTable table, int last, int count)
    {
        var start = last + 1 - count;
        var parts = start >= 0 && !Enumerable.Range(start, count).Any(offset => found.ContainsKey((table, offset)))
            ? Ask(table, start, count)
            : null;
        Keep(table, start, parts ?? []);
        return parts is not null;
    }

    private void Keep(ModbusTable table, int start, byte[][] parts)
    {
        foreach (var (index, part) in parts.Index())
        {
            found[(table, start + index)] = part;
        }
    }

    /// <summary>The data of each address, or null.</summary>
    private byte[][]? Ask(ModbusTable table, int start, int count)
    {
        var read = framing.Frame(target.Address, ModbusPdu.Read(table, start, count));
        for (var tries = 0; tries < MostTries; tries++)
        {
            var wasAnswering = latest.IsAnswer;
            latest = line.Send(read, target.Line, access.Wait);
            (HasAnswered, Hint) = (HasAnswered || latest.IsAnswer, Hint ?? latest.Hint);
            refusesHoles |= latest.Refusal?.Kind == RefusalKind.Unsupported;
            if (latest is { IsAnswer: true, IsCertain: false })
            {
                // It may be a late reply to another read, so all of those are waited out.
                access.Pass(Durations.Max(access.Wait * 8, TimeSpan.FromSeconds(2)) + access.Wait);
            }
            else if (latest.Refusal?.Kind is RefusalKind.Busy or RefusalKind.Working)
            {
                access.Pass(BusyPause);
            }
            else if (latest.IsAnswer || !(wasAnswering || refusesHoles))
            {
                return latest.Status == ReplyStatus.Accepted ? Split(table, count, latest.Data.ToArray()) : null;
            }
        }

        return null;
    }

    private byte[][] Split(ModbusTable table, int count, byte[] data) => table.HoldsBits()
        ? [.. Enumerable.Range(0, count).Select(i => new[] { (byte)((data[i / 8] >> (i % 8)) & 1) })]
        : [.. data.Chunk(target.RegisterBytes)];
}
