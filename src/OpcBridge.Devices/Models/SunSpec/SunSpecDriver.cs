using System.Buffers.Binary;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Models.SunSpec;

/// <summary>
/// Finds a SunSpec device's base address, walks its chain of models, and then polls the first inverter or else the
/// first meter, each value in one reply with its power of ten.
/// </summary>
internal sealed class SunSpecDriver : ModuleDriver
{
    private const int HeaderLength = 2;
    private const int EndOfChain = 0xFFFF;
    private const int MostModels = 256;

    /// <summary>So often a chain must break off without a plain refusal before that is taken for its end.</summary>
    private const int BreaksBeforeEnd = 6;

    private static readonly TimeSpan SearchAgainAfter = TimeSpan.FromSeconds(10);

    private readonly ModbusFraming framing;
    private readonly SunSpecValues values;
    private Refusal? latestRefusal;
    private int brokenWalks;

    public SunSpecDriver(Station station, ModuleOptions options)
        : base(station, options)
    {
        framing = options.Framing.ForDevice(options.Quirks, isAscii: false);
        Groups = [values = new SunSpecValues(station)];

        // Replies of different lengths, of which one is answered wherever the base is.
        SetSyncReads(
        [
            .. Bases.Select((start, i) =>
                new ModuleSyncRead(this, ReadOf(start, 3 + i), isDocumented: false) { IsPart = true }),
            .. framing.Loopbacks.Select(echo =>
                new ModuleSyncRead(this, address => framing.Frame(address, echo), isDocumented: false)),
        ]);
        TryBase(0);
    }

    public static IReadOnlyList<int> Bases { get; } = [40_000, 0, 50_000];

    public static ReadOnlySpan<byte> Marker => "SunS"u8;

    public override IReadOnlyList<PointGroup> Groups { get; }

    internal override Exchange? CommandFor(ReadOnlySpan<Target> targets) => null;

    private Func<byte, Exchange> ReadOf(int start, int count) =>
        address => framing.Frame(address, ModbusPdu.Read(ModbusTable.Holding, start, count));

    private void Ask(int start, int count, Action<byte[]?, DateTime> take) =>
        SetPolls([new SearchPoll(this, ReadOf(start, count), take)]);

    private void TryBase(int index) => Ask(Bases[index], HeaderLength, (data, at) =>
    {
        if (data.AsSpan().SequenceEqual(Marker))
        {
            Walk(Bases[index] + HeaderLength, meter: null, seen: 0);
        }
        else if (index + 1 < Bases.Count)
        {
            TryBase(index + 1);
        }
        else
        {
            GiveUp(
                "It has no SunSpec marker at 40000, 0 or 50000. Check that SunSpec is switched on, and the unit id.",
                at);
        }
    });

    // Some chains just stop, without their end mark.
    private void Walk(
        int start, (int Start, SunSpecModel Model)? meter, int seen) => Ask(start, HeaderLength, (data, at) =>
    {
        var (id, length) = data is null ? (EndOfChain, 0) : HeaderOf(data);
        var model = SunSpecModel.Of(id) is { } known && known.Extent <= HeaderLength + length
            && start + known.Extent <= EndOfChain ? known : null;
        var found = model is null || (meter is not null && !model.IsInverter) ? meter : (start, model);
        var next = start + HeaderLength + length;
        if (found?.Model.IsInverter != true && id is not (0 or EndOfChain) && next < EndOfChain && seen < MostModels)
        {
            Walk(next, found, seen + 1);
        }
        else if (data is null && latestRefusal!.Kind is RefusalKind.Fault or RefusalKind.Ignored
            && ++brokenWalks < BreaksBeforeEnd)
        {
            GiveUp($"Its SunSpec chain breaks off at {start} ({latestRefusal.Reason}). It is walked again.", at);
        }
        else if (found is var (offset, chosen))
        {
            brokenWalks = 0;
            SetPolls([new ValuePoll(this, offset, chosen)]);
        }
        else
        {
            GiveUp("Its SunSpec chain has no inverter or meter model. Describe it with model: modbus.", at);
        }
    });

    private static (int Id, int Length) HeaderOf(ReadOnlySpan<byte> data) =>
        (BinaryPrimitives.ReadUInt16BigEndian(data), BinaryPrimitives.ReadUInt16BigEndian(data[2..]));

    // A device that is starting up may not have built its chain yet.
    private void GiveUp(string problem, DateTime at)
    {
        Station.Report(problem);
        values.Points.ToList().ForEach(point => point.Fail(Status.BadConfigurationError, at));
        var again = Station.Time.Monotonic() + SearchAgainAfter;
        Ask(Bases[0], HeaderLength, (_, _) =>
        {
            if (Station.Time.Monotonic() >= again)
            {
                TryBase(0);
            }
        });
    }

    /// <summary>One step of the search, during which the values age.</summary>
    /// <param name="take">Gets null if the read is refused.</param>
    private sealed class SearchPoll(SunSpecDriver driver, Func<byte, Exchange> read, Action<byte[]?, DateTime> take)
        : ModulePoll(driver, read, SearchAgainAfter / 2, [driver.values])
    {
        protected override void Decode(ReadOnlySpan<byte> data, DateTime at) => take(data.ToArray(), at);

        protected override bool OnData(ReadOnlySpan<byte> data, TimeSpan now, DateTime at)
        {
            Decode(data, at);
            return true;
        }

        protected override bool OnRefused(Refusal refusal, DateTime at)
        {
            driver.latestRefusal = refusal;
            take(null, at);
            return true;
        }
    }

    /// <summary>Reads the model's id too, since an update or another device may have moved it.</summary>
    private sealed class ValuePoll(SunSpecDriver driver, int start, SunSpecModel model)
        : ModulePoll(driver, driver.ReadOf(start, model.Extent), driver.Options.InputInterval, [driver.values])
    {
        private readonly TimeSpan searchAt = driver.Station.Time.Monotonic() + SearchAgainAfter;

        protected override void Decode(ReadOnlySpan<byte> data, DateTime at)
        {
            if (HeaderOf(data).Id == model.Id)
            {
                driver.values.Show(model, data, at);
                return;
            }

            driver.values.Points.ToList().ForEach(point => point.Fail(Status.BadWaitingForInitialData, at));
            SearchAgain();
        }

        protected override bool OnRefused(Refusal refusal, DateTime at)
        {
            base.OnRefused(refusal, at);
            SearchAgain();
            return true;
        }

        private void SearchAgain()
        {
            if (driver.Station.Time.Monotonic() >= searchAt)
            {
                driver.TryBase(0);
            }
        }
    }
}
