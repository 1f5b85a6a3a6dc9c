using OpcBridge.Core.Timing;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Planning;

namespace OpcBridge.Devices.RegisterMaps;

/// <summary>
/// Finds out, by reads whose data no point gets, which merged reads a device can be given: across a gap, or where it
/// has refused one. The plan meanwhile keeps to reads that are known to work. It sends nothing itself.
/// </summary>
/// <param name="unsplitPlan">The reads that would be best if the device refused none.</param>
internal sealed class ReadTrials(ModbusMap map, Func<List<ModbusRead>> unsplitPlan)
{
    /// <summary>So often a gap may go back to being unchecked, as long as its data is alike throughout.</summary>
    private const int SecondChances = 2;

    private static readonly TimeSpan Soon = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan FirstWait = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(1);

    private readonly Queue<(Extent Block, Gap[] Gaps)> suspectReads = new();
    private IEnumerator<(ModbusTable Table, Extent Extent)>? running;
    private TimeSpan? nextRound;
    private TimeSpan wait = FirstWait;
    private byte[]? answer;

    /// <summary>The read to try now, if any.</summary>
    public (ModbusTable Table, Extent Extent)? Wanted => running?.Current;

    /// <summary>Has the gaps of a read checked, which are not read across until then.</summary>
    public void Suspect(Extent block, Gap[] gaps)
    {
        Gap[] open = [.. gaps.Where(gap => gap.State != GapState.Safe)];
        Array.ForEach(open, gap => gap.State = GapState.Suspect);
        suspectReads.Enqueue((block, open));
    }

    /// <summary>A read has been split, and is tried whole again in a while.</summary>
    public void OnSplit(TimeSpan now) => (wait, nextRound) = (FirstWait, now + FirstWait);

    /// <summary>The device has taken back a refusal, and may have taken back the others.</summary>
    public void OnRecovered(TimeSpan now) => (wait, nextRound) = (FirstWait, now + Soon);

    /// <summary>Starts the trials that are due, unless one is under way.</summary>
    /// <returns>Whether one has started.</returns>
    public bool TryStart(TimeSpan now)
    {
        if (running is not null || !(suspectReads.Count > 0 || now >= nextRound))
        {
            return false;
        }

        if (suspectReads.TryDequeue(out var read))
        {
            // A field that has come or gone since the read may have changed its gaps.
            Gap[] left = [.. read.Gaps.Intersect(map.Gaps.Within(read.Gaps[0].Table, read.Block))];
            nextRound ??= now + wait;
            return Begin(left.Length == read.Gaps.Length ? CheckRead(read.Block, left) : left.SelectMany(CheckGap));
        }

        wait = Durations.Min(wait * 4, LongestWait);
        nextRound = map.HasSplits || map.Gaps.Suspects.Any() ? now + wait : null;
        return Begin(Rejoin().Concat(map.Gaps.Suspects.SelectMany(CheckGap)));
    }

    /// <summary>Takes the outcome of the wanted read.</summary>
    /// <param name="data">Null if it was refused or not answered.</param>
    public void Take(byte[]? data)
    {
        answer = data;
        running = running!.MoveNext() ? running : null;
    }

    private bool Begin(IEnumerable<(ModbusTable, Extent)> trials)
    {
        running = trials.GetEnumerator();
        Take(data: null);
        return running is not null;
    }

    private IEnumerable<(ModbusTable, Extent)> Rejoin() =>
        map.HasSplits ? unsplitPlan().SelectMany(read => Rejoin(read.Table, read.Parts)) : [];

    private IEnumerable<(ModbusTable, Extent)> Rejoin(ModbusTable table, List<Extent> parts)
    {
        var whole = new Extent(parts[0].Start, parts[^1].End);
        if (parts.Count == 1 || !map.HasSplitWithin(table, whole))
        {
            yield break;
        }

        yield return (table, whole);
        if (answer is not null)
        {
            map.Join(table, whole);
            yield break;
        }

        var right = map.Split(table, parts);
        foreach (var trial in Rejoin(table, parts[..right]).Concat(Rejoin(table, parts[right..])))
        {
            yield return trial;
        }
    }

    // A shift adds up along a block, so if its end is in place, all its gaps are safe.
    private IEnumerable<(ModbusTable, Extent)> CheckRead(Extent block, Gap[] gaps)
    {
        var (table, last) = (gaps[0].Table, gaps[^1]);
        var next = map.Gaps.Within(table, block).FirstOrDefault(gap => gap.Extent.Start > last.Extent.Start);
        var part = new Extent(last.Extent.End, next?.Extent.Start ?? block.End);
        var evidence = new ShiftEvidence(table, block, part, gaps.Sum(gap => gap.Extent.Length));
        foreach (var trial in Gather(table, block, part, evidence))
        {
            yield return trial;
        }

        if (answer is not null && evidence.Agrees)
        {
            Array.ForEach(gaps, gap => gap.State = GapState.Safe);
            yield break;
        }

        foreach (var trial in gaps.SelectMany(CheckGap))
        {
            yield return trial;
        }
    }

    private IEnumerable<(ModbusTable, Extent)> CheckGap(Gap gap)
    {
        var evidence = new ShiftEvidence(gap.Table, gap.Span, gap.After, gap.Extent.Length);
        foreach (var trial in Gather(gap.Table, gap.Span, gap.After, evidence))
        {
            yield return trial;
        }

        gap.State = answer is null ? GapState.Suspect
            : evidence.Differs ? GapState.ClosedUp
            : evidence.Agrees ? GapState.Safe
            : ++gap.InconclusiveChecks <= SecondChances
                && ShiftEvidence.IsShiftProof(gap.Table, gap.Span, [gap], answer)
                ? GapState.Unchecked
                : GapState.Suspect;
    }

    /// <summary>Leaves the latest data of the block as the answer, or null if a read has failed.</summary>
    private IEnumerable<(ModbusTable, Extent)> Gather(
        ModbusTable table, Extent block, Extent part, ShiftEvidence evidence)
    {
        List<byte[]> reads = [];
        for (var i = 0; i <= ShiftEvidence.Rounds * 2; i++)
        {
            yield return (table, i % 2 == 0 ? part : block);
            if (answer is null)
            {
                yield break;
            }

            reads.Add(answer);
            if (i > 0 && i % 2 == 0)
            {
                evidence.Add(reads[^3], reads[^2], reads[^1]);
            }
        }

        answer = reads[^2];
    }
}
