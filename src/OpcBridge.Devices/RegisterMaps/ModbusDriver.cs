using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Health;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Planning;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Settings;

namespace OpcBridge.Devices.RegisterMaps;

/// <summary>
/// A driver whose points lie in Modbus tables. It keeps its polls at the cheapest plan that the module accepts.
/// </summary>
internal abstract class ModbusDriver : ModuleDriver
{
    /// <summary>The factor by which the cost of a transaction must drift before planning again is worth it.</summary>
    private const double Drift = 1.25;

    private readonly Dictionary<string, ModuleSyncRead> syncReads = [];
    private ModbusMap map;
    private ReadTrials trials;
    private PointGroup[] groups = [];
    private List<ReadPoll> polls = [];
    private TrialPoll? trial;
    private TimeSpan plannedOverhead;

    protected ModbusDriver(Station station, ModuleOptions options)
        : base(station, options)
    {
        Framing = options.Framing.ForDevice(options.Quirks, options.IsModbusAscii);
        (map, trials) = MapOf([]);
        station.Reviewing += StartTrials;
    }

    public override IReadOnlyList<PointGroup> Groups => groups;

    internal ModbusFraming Framing { get; }

    /// <summary>Polls that serve no point, and take no part in the plan.</summary>
    protected IReadOnlyList<ModulePoll> OtherPolls { get; init; } = [];

    /// <summary>How long what was read on demand stays true; null for as long as the module is online.</summary>
    protected virtual TimeSpan? ShelfLife => null;

    /// <summary>
    /// Whether the fields follow the module's manual. If not, nothing is known of the addresses between them.
    /// </summary>
    protected virtual bool IsDocumented => true;

    private TimeSpan Overhead => Station.Overhead
        + WireTime(ModbusExchange.RtuReadRequestLength + ModbusExchange.RtuReadReplyOverhead);

    private TimeSpan ByteTime => WireTime(1);

    /// <summary>For what may happen many times in a moment.</summary>
    public virtual void PlanSoon() => Plan();

    internal Exchange Frame(ModbusPdu pdu) => Framing.Frame(Address, pdu);

    /// <summary>Whether the read of a group also holds these addresses.</summary>
    internal static bool IsReadWith(PointGroup group, ModbusTable table, Extent extent) =>
        group.Poll is ReadPoll { Read: var read } && read.Table == table && read.Extent.Contains(extent);

    /// <summary>Takes the data of another master's read.</summary>
    /// <returns>The groups that it has held whole.</returns>
    internal List<PointGroup> Overhear(ModbusTable table, Extent extent, ReadOnlyMemory<byte> data, DateTime at)
    {
        // Nothing says whether a device that reverses the bytes of its coils does so with its inputs.
        if (table == ModbusTable.Discrete && extent.Length > 8 && Options.Quirks.HasFlag(Quirks.ReversedCoilBytes))
        {
            return [];
        }

        ModbusField[] held = [.. map.All.Where(field => field.Table == table && extent.Contains(field.Extent))];
        var standard = Frame(ModbusPdu.Read(table, extent.Start, extent.Length)).DataOf(data);
        new ModbusRead(table, extent, default, held).Decode(standard.Span, width: 1, at);
        return [.. held.Select(field => field.Group)];
    }

    /// <summary>A setting that lies in holding registers, which are read when the module comes online.</summary>
    internal ModbusField SettingField(SettingSpec spec, int register, int count, Func<FieldData, double?> decode)
    {
        var setting = new ModuleSetting(this, spec);
        var extent = new Extent(register, register + count);
        return new(setting, ModbusTable.Holding, extent, Poll.OnDemand, (data, at) => setting.Show(decode(data), at));
    }

    /// <summary>For up to eight outputs that are coils from this offset on.</summary>
    protected Exchange? CoilCommandFor(BitPattern? pattern, int offset = 0) => pattern switch
    {
        { Count: 1 } one => Frame(ModbusPdu.WriteCoil(offset + one.First, one.Bits != 0)),
        { IsUnbroken: true } run =>
            Frame(ModbusPdu.WriteCoils(offset + run.First, run.Count, [(byte)(run.Bits >> run.First)])),
        _ => null,
    };

    /// <summary>A read of registers that the module's setup rests on.</summary>
    protected Func<byte, Exchange> ReadOf(ModbusTable table, int start, int count) =>
        ReadOf(table, new Extent(start, start + count));

    /// <summary>What the module allows in one read of a table.</summary>
    protected virtual ReadRules RulesOf(ModbusTable table) => new(table.LargestRead());

    /// <summary>Declares the module's fields. Those whose group has no points are left out.</summary>
    protected void Declare(params IEnumerable<ModbusField> fields)
    {
        var present = fields
            .Where(field => field.Group.Points.Count > 0 && (Options.HasSettings || field.Group is not ModuleSetting))
            .ToList();
        groups = [.. present.Select(field => field.Group)];
        (map, trials) = MapOf(present);
        Plan();
    }

    /// <summary>
    /// A setting that cannot be read. It is known for as long as the module answers the read of another field.
    /// </summary>
    protected ModbusField UnreadField(SettingSpec spec, ModbusField beside)
    {
        var setting = new ModuleSetting(this, spec);
        return new(setting, beside.Table, beside.Extent, beside.Interval, (_, at) => setting.ShowUnread(at));
    }

    /// <summary>Adds and removes fields while the line runs, and keeps what has been learnt of the others.</summary>
    protected void ExchangeFields(IReadOnlyCollection<ModbusField> added, HashSet<PointGroup> removed) =>
        map.Exchange(added, removed);

    protected void Plan()
    {
        plannedOverhead = Overhead;
        var known = polls.ToLookup(poll => (poll.Read.Table, poll.Read.Extent, poll.Read.Interval, poll.IsTentative));
        polls =
        [
            .. from read in map.Plan(plannedOverhead, ByteTime)
               let same = known[(read.Table, read.Extent, read.Interval, map.IsIgnored(read))]
               select same.FirstOrDefault(poll => poll.Read.Fields.SequenceEqual(read.Fields) && poll.HasPresentGaps)
                   ?? new ReadPoll(this, read)
               {
                   ShelfLife = read.Interval == Poll.OnDemand ? ShelfLife : null,
                   IsTentative = map.IsIgnored(read),
               },
        ];

        // New fields get the share of the line that fresh reads do, so that thousands of them starve no poll.
        polls.FindAll(poll => map.IsUntried(poll.Read)).ForEach(poll => poll.Request());
        SetPolls([.. polls, .. OtherPolls, .. trial is null ? [] : new[] { trial }]);

        // What has been learnt of a sync read is kept for as long as the plan has a use for it.
        var answered = polls.Select(poll => poll.Read).Where(read => !map.IsRefused(read)).ToList();
        ModuleSyncRead[] reads =
        [
            .. from read in ModbusSyncReads.For(answered, RulesOf, IsDocumented, Framing)
               select syncReads.GetValueOrDefault(read.Pdu.Meaning)
                   ?? new(this, address => Framing.Frame(address, read.Pdu), read.IsDocumented)
                   {
                       IsPart = read.IsPart,
                   },
        ];
        syncReads.Clear();
        Array.ForEach(reads, read => syncReads[read.Exchange.ToString()] = read);
        SetSyncReads(reads);
    }

    private Func<byte, Exchange> ReadOf(ModbusTable table, Extent extent) =>
        address => Framing.Frame(address, ModbusPdu.Read(table, extent.Start, extent.Length));

    private TimeSpan WireTime(int bytes) => Station.Settings.Line.WireTime(bytes * Framing.CharactersPerByte);

    private (ModbusMap, ReadTrials) MapOf(List<ModbusField> fields)
    {
        var made = new ModbusMap(fields, RulesOf);
        return (made, new ReadTrials(made, () => made.PlanWithoutSplits(Overhead, ByteTime)));
    }

    private void StartTrials()
    {
        if (Station.Health.Presence == Presence.Online && trials.TryStart(Station.Time.Monotonic()))
        {
            NextTrial();
        }
    }

    private void NextTrial()
    {
        trial = trials.Wanted is var (table, extent) ? new TrialPoll(this, table, extent) { IsTentative = true } : null;
        if (trial is null)
        {
            Plan();
            return;
        }

        trial.Request();
        Station.SetPolls([.. polls, .. OtherPolls, trial]);
    }

    private sealed class ReadPoll(ModbusDriver driver, ModbusRead read)
        : ModulePoll(
            driver,
            driver.ReadOf(read.Table, read.Extent),
            read.Interval,
            [.. read.Fields.Select(field => field.Group)])
    {
        private readonly Gap[] gaps = driver.IsDocumented ? [] : driver.map.Gaps.Within(read.Table, read.Extent);
        private readonly int width = driver.RulesOf(read.Table).RegisterWidth;
        private TimeSpan? requestedAt;

        public ModbusRead Read => read;

        public bool HasPresentGaps =>
            driver.IsDocumented || gaps.SequenceEqual(driver.map.Gaps.Within(read.Table, read.Extent));

        protected override bool OnData(ReadOnlySpan<byte> data, TimeSpan now, DateTime at)
        {
            if (!ShiftEvidence.IsShiftProof(read.Table, read.Extent, gaps, data))
            {
                driver.trials.Suspect(read.Extent, gaps);
                driver.Plan();
                return false;
            }

            var isShown = base.OnData(data, now, at);
            if (driver.map.IsUntried(read))
            {
                driver.map.NoteSuccess(read);
                driver.PlanSoon();
                return isShown;
            }

            var wasRefused = driver.map.NoteSuccess(read);
            if (wasRefused)
            {
                driver.trials.OnRecovered(now);
                foreach (var other in driver.polls)
                {
                    other.RequestIfRefused(now);
                }
            }

            if (wasRefused || driver.Overhead / driver.plannedOverhead is > Drift or < 1 / Drift)
            {
                driver.Plan();
            }

            return isShown;
        }

        protected override void Decode(ReadOnlySpan<byte> data, DateTime at) => read.Decode(data, width, at);

        protected override bool OnRefused(Refusal refusal, DateTime at)
        {
            // Silence on what has been answered before, like a fault, says nothing against the address.
            var isSilent = refusal.Kind == RefusalKind.Ignored;
            var isOutage = isSilent && !IsTentative
                && Array.Exists(read.Fields, field => field.Group.LastConfirmed != default);
            var wasRefused = driver.map.IsRefused(read) && !driver.map.IsUntried(read);
            var hasOtherWay = driver.map.NoteRefusal(read, !isOutage && refusal.Kind != RefusalKind.Fault, isSilent);
            var isShown = !hasOtherWay && !isOutage && base.OnRefused(refusal, at);
            if (hasOtherWay)
            {
                driver.trials.OnSplit(driver.Station.Time.Monotonic());
            }

            if (hasOtherWay || wasRefused != driver.map.IsRefused(read) || IsTentative != driver.map.IsIgnored(read))
            {
                driver.Plan();
            }

            return isShown;
        }

        // However many others come back, one that stays refused is asked for once more in its interval.
        private void RequestIfRefused(TimeSpan now)
        {
            if (driver.map.IsRefused(read) && !(now - requestedAt < read.Interval))
            {
                requestedAt = now;
                Request();
            }
        }
    }

    private sealed class TrialPoll(ModbusDriver driver, ModbusTable table, Extent extent)
        : ModulePoll(driver, driver.ReadOf(table, extent), OnDemand, [])
    {
        protected override bool NeedsSetup => false;

        protected override void Decode(ReadOnlySpan<byte> data, DateTime at) => End(data.ToArray());

        protected override bool OnRefused(Refusal refusal, DateTime at)
        {
            End(data: null);
            return true;
        }

        private void End(byte[]? data)
        {
            driver.trials.Take(data);
            driver.NextTrial();
        }
    }
}
