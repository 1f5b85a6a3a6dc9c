using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Planning;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.RegisterMaps;

/// <summary>One read of a plan, with the fields that it serves.</summary>
internal sealed record ModbusRead(ModbusTable Table, Extent Extent, TimeSpan Interval, ModbusField[] Fields)
{
    /// <summary>The fields that lie within no other, in order. A read can be split only between two of these.</summary>
    public List<Extent> Parts => ReadPlanner.Outermost(Fields.Select(part => part.Extent)
        .Concat(Fields.Select(part => part.Companion).OfType<Extent>().Where(Extent.Contains)));

    /// <param name="width">The 16-bit words at each address.</param>
    public void Decode(ReadOnlySpan<byte> data, int width, DateTime at)
    {
        foreach (var field in Fields)
        {
            var companion = field.Companion is { } other && Extent.Contains(other)
                ? new FieldData(data, (other.Start - Extent.Start) * width).Registers
                : [];
            field.Decode(
                new FieldData(data, (field.Extent.Start - Extent.Start) * width) { Companion = companion }, at);
        }
    }
}

/// <summary>The fields of a module and what its replies have taught, from which its reads are planned.</summary>
internal sealed class ModbusMap(IEnumerable<ModbusField> fields, Func<ModbusTable, ReadRules> rulesOf)
{
    // A refused field is still asked for now and then, since the module may be set up or swapped meanwhile. One that is
    // ignored costs a timeout each time.
    private static readonly TimeSpan RefusedInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan IgnoredInterval = TimeSpan.FromSeconds(30);

    private readonly List<ModbusField> fields = [.. fields];
    private readonly Dictionary<ModbusField, TimeSpan> refused = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<ModbusField> unproven = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<(ModbusTable Table, Extent Seam)> splits = [];

    public Gaps Gaps { get; private set; } = new(fields, earlier: null);

    /// <summary>Every field, with those that could take their places.</summary>
    public IEnumerable<ModbusField> All => fields.Concat(fields.Select(one => one.Fallback).OfType<ModbusField>());

    public bool HasSplits => splits.Count > 0;

    public bool IsRefused(ModbusRead read) => refused.ContainsKey(read.Fields[0]);

    public bool IsIgnored(ModbusRead read) => refused.GetValueOrDefault(read.Fields[0]) == IgnoredInterval;

    /// <summary>Whether it is of a new field, which has been neither answered nor refused.</summary>
    public bool IsUntried(ModbusRead read) => refused.GetValueOrDefault(read.Fields[0]) == Poll.OnDemand;

    /// <param name="overhead">The line time of a read without any data.</param>
    public List<ModbusRead> Plan(TimeSpan overhead, TimeSpan byteTime) =>
    [
        .. Merge(overhead, byteTime, splits),
        .. fields.Where(refused.ContainsKey).Select(field =>
            new ModbusRead(field.Table, field.Extent, Durations.Max(IntervalOf(field), refused[field]), [field])),
    ];

    /// <summary>The reads that would be planned if none had been split, but for those across a refused field.</summary>
    public List<ModbusRead> PlanWithoutSplits(TimeSpan overhead, TimeSpan byteTime) =>
        Merge(overhead, byteTime, refused.Keys.Except(unproven).Select(field => (field.Table, field.Extent)));

    /// <summary>
    /// A new field is read by itself until it has been answered, so that a refusal costs no other its value.
    /// </summary>
    public void Exchange(IReadOnlyCollection<ModbusField> added, HashSet<PointGroup> removed)
    {
        foreach (var field in added)
        {
            fields.Add(field);
            unproven.Add(field);
            refused[field] = Poll.OnDemand;
        }

        foreach (var field in fields.FindAll(field => removed.Contains(field.Group)))
        {
            refused.Remove(field);
            unproven.Remove(field);
        }

        fields.RemoveAll(field => removed.Contains(field.Group));
        FindGaps();
    }

    public bool HasSplitWithin(ModbusTable table, Extent extent) =>
        splits.Any(split => split.Table == table && extent.Contains(split.Seam));

    /// <summary>Keeps two or more parts from being read all at once.</summary>
    /// <returns>The index of the first part after the split.</returns>
    public int Split(ModbusTable table, List<Extent> parts)
    {
        var seam = ReadPlanner.Seam(parts);
        splits.Add((table, seam));
        return parts.FindIndex(part => part.End == seam.End);
    }

    /// <summary>Learns that the module has answered a read of this extent.</summary>
    public void Join(ModbusTable table, Extent extent) =>
        splits.RemoveWhere(split => split.Table == table && extent.Contains(split.Seam));

    /// <summary>Learns from a refused read.</summary>
    /// <param name="blamesAddress">Whether the refusal counts against a field that is read by itself.</param>
    /// <returns>True if there is another way to try.</returns>
    public bool NoteRefusal(ModbusRead read, bool blamesAddress, bool isSilent)
    {
        var parts = read.Parts;
        var fallen = read.Fields.Where(field => field.Fallback is not null).ToList();
        fallen.ForEach(field => fields[fields.IndexOf(field)] = field.Fallback!);
        if (parts.Count > 1)
        {
            Split(read.Table, parts);
        }

        if (parts.Count > 1 || fallen.Count > 0 || !blamesAddress)
        {
            return parts.Count > 1 || fallen.Count > 0;
        }

        // Smaller fields within the refused one may yet be readable by themselves.
        var whole = read.Fields.Where(field => field.Extent == read.Extent).ToList();
        whole.ForEach(field => refused[field] = isSilent ? IgnoredInterval : RefusedInterval);
        return whole.Count < read.Fields.Length;
    }

    /// <summary>Learns from an answered read.</summary>
    /// <returns>True if it had been refused before.</returns>
    public bool NoteSuccess(ModbusRead read)
    {
        var wasRefused = refused.Count > 0 && refused.Remove(read.Fields[0]);
        if (wasRefused && unproven.Remove(read.Fields[0]))
        {
            FindGaps();
        }

        return wasRefused;
    }

    private static TimeSpan IntervalOf(ModbusField field) => field.Group.IsPolled ? field.Interval : Poll.OnDemand;

    // An address that the device may lack is still part of its gap.
    private void FindGaps() => Gaps = new Gaps(fields.Where(field => !unproven.Contains(field)), Gaps);

    private Extent WithCompanion(ModbusField field, ReadRules rules) =>
        field.Companion?.Including(field.Extent) is { } both && both.Length <= rules.LargestRead
        && (rules.GapsAreReadable || Gaps.Within(field.Table, both) is []) && !rules.Refused.Any(both.Contains)
        && !refused.Keys.Any(other =>
            !unproven.Contains(other) && other.Table == field.Table && both.Contains(other.Extent))
            ? both
            : field.Extent;

    private List<ModbusRead> Merge(
        TimeSpan overhead, TimeSpan byteTime, IEnumerable<(ModbusTable Table, Extent Span)> apart)
    {
        List<ModbusRead> plan = [];
        var spans = apart.Concat(Gaps.Barred).ToLookup(span => span.Item1, span => span.Item2);
        foreach (var table in fields.Where(field => !refused.ContainsKey(field)).GroupBy(field => field.Table))
        {
            var rules = rulesOf(table.Key);
            rules = rules with { Refused = [.. rules.Refused, .. spans[table.Key]] };
            var wanted = table.ToArray();
            var reads = RatePlanner.Plan(
                [.. wanted.Select(field => (WithCompanion(field, rules), IntervalOf(field)))],
                rules,
                count => (rules.TakesFewestReads ? TimeSpan.FromHours(1) : overhead)
                    + (byteTime * table.Key.BytesFor(count) * rules.RegisterWidth));
            plan.AddRange(reads.Select(read =>
                new ModbusRead(table.Key, read.Extent, read.Interval, [.. read.Items.Select(i => wanted[i])])));
        }

        return plan;
    }
}
