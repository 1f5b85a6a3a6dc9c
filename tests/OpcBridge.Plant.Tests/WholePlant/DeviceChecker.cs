using System.Numerics;
using OpcBridge.Core.Statuses;
using OpcBridge.Devices.Points;
using OpcBridge.Simulation.Modules;
using static OpcBridge.Plant.Tests.WholePlant.PlantLayout;

namespace OpcBridge.Plant.Tests.WholePlant;

/// <summary>
/// The invariants for a drive or a meter. Each of its measurements is two registers that say whose it is and when it
/// was taken, so no value can pass for another, or for a newer one.
/// </summary>
internal sealed class DeviceChecker : InvariantChecker
{
    private const int Holding = 3;
    private const int Missing = 302;
    private const int SetPoint = 500;
    private const int Control = 501;
    private const int ShownSetPoint = 502;
    private const int Scaled = 4;
    private const int Night = 6;
    private const int ModeBits = 0x300;
    private const int StartBit = 1;
    private const int LampBit = 2;
    private const int TickMs = 10;

    // Two blocks with replies of one length, two across a hole, and two around a register that may be missing.
    private static readonly int[] Measurements = [0, 2, 200, 202, 300, 304, 700, 705];

    private readonly SimulatedDevice device;
    private readonly int pollMs;
    private TimeSpan startClearsAt;
    private (int Value, TimeSpan At)? slowWrite;
    private ModbusError? refusesAll;
    private int setPoints;

    public DeviceChecker(Site site, SimulatedDevice device, int pollMs)
        : base(site, device)
    {
        (this.device, this.pollMs) = (device, pollMs);
        device.Set(Holding, SetPoint, 0, 0);
        device.Live = ValueAt;
        device.Written += (_, offset, value) => OnWritten(offset, value);
        device.Intercept = Serve;
    }

    public override bool IsWell => base.IsWell && refusesAll is null;

    private int Tick => (int)(Site.Wire.Now.TotalMilliseconds / TickMs % 65_536);

    private string QuirkNames => device.Quirks == SlaveQuirks.None ? "" : $"{device.Quirks}";

    private int ControlWord => device.Memory[(Holding, Control)] & (Site.Wire.Now < startClearsAt ? ~0 : ~StartBit);

    protected override string Keys =>
        $"model: modbus, pollMs: {pollMs}, protocol: {(device.IsAscii ? "modbus-ascii" : "modbus")}, "
        + $"quirks: [{QuirkNames}], tags: [ {{ group: G, table: holding, tags: [ {ListTags()} ] }} ]";

    private string ListTags()
    {
        // A tag in a hole that is closed up cannot be noticed, and the edit changes which block is asked for first.
        var tags = Measurements.Skip(IsEdited ? 2 : 0)
            .Select(offset => $"{{ name: T{offset}, offset: {offset}, type: uint32 }}")
            .Concat(device.OnMissingAddress == MissingAddress.CloseUp
                ? []
                : [$"{{ name: Missing, offset: {Missing} }}"])
            .Append($"{{ name: TScaled, offset: {Scaled}, scale: {{ exponent: Exponent }} }}")
            .Append($"{{ name: Exponent, offset: {Scaled + 1}, type: int16, pollMs: 5000 }}")
            .Append(
                $"{{ name: Night, offset: {Night}, bits: [0, 7], signMagnitude: true, noValue: 0xFF, range: [-9, 9] }}")
            .Append($"{{ name: SetPoint, offset: {SetPoint}, readOffset: {ShownSetPoint}, writable: true }}")
            .Append(
                $"{{ name: Mode, offset: {Control}, bits: [8, 9], states: {{ 0: A, 1: B, 3: C }}, writable: true }}")
            .Append($"{{ name: Start, offset: {Control}, bit: 0, writable: true, readback: false }}")
            .Append($"{{ name: Lamp, offset: {Control}, bit: 1, writable: true }}");
        return string.Join(", ", tags);
    }

    public override void MoveInputs()
    {
        // They move with the clock.
    }

    public override void Trouble()
    {
        refusesAll = Site.Random.GetItems<ModbusError?>(
            [null, ModbusError.IllegalAddress, ModbusError.DeviceFailure, ModbusError.Busy], 1)[0];
        if (refusesAll is null)
        {
            base.Trouble();
        }
    }

    public override void Heal()
    {
        refusesAll = null;
        base.Heal();
    }

    protected override void Watch()
    {
        Watched = [.. Driver.Points.Where(point => point.Name[0] == 'T').Select(point => Follow(point.Path))];
        Driver.Points.Single(point => point.Name == "Night").Changed += sample => Require(
            sample.Status != Status.Good || sample.Value.Number == -5, "a marker or a wild value as Good");
    }

    protected override TimeSpan IntervalOf(Point point) => Ms(pollMs);

    // The scaled value is always the same, in digits and an exponent that change together at each tick.
    protected override TimeSpan? AgeOf(Point point, double value) =>
        point.Tag!.Offset == Scaled ? value == 230.1 ? TimeSpan.Zero : null
        : (int)((uint)value >> 16) == IdentityOf(point.Tag.Offset)
            ? Ms(((((long)(Now.TotalMilliseconds / TickMs) - (ushort)(uint)value) % 65_536) - 1) * TickMs)
            : null;

    protected override TrackedWrite StartWrite(CancellationToken withdraw)
    {
        TrackedWrite Order(string name, int offset, int mask, int bits, Func<int> state) => new(
            offset,
            mask,
            bits,
            state,
            WriteAsync(
                Driver.Points.Single(point => point.Name == name),
                bits >> BitOperations.TrailingZeroCount(mask),
                withdraw));
        return Site.Random.Next(4) switch
        {
            0 =>
                Order("SetPoint", SetPoint, 0xFFFF, ++setPoints % 65_536, () => ValueAt(Holding, ShownSetPoint)!.Value),
            2 => Order("Mode", Control, ModeBits, Site.Random.GetItems([0, 0x100, 0x300], 1)[0], () => ControlWord),
            1 => Order("Start", Control, StartBit, StartBit, () => 0),
            _ => Order("Lamp", Control, LampBit, Site.Random.Next(2) * LampBit, () => ControlWord),
        };
    }

    private int IdentityOf(int offset) => (device.Placement.Address * 1000) + offset;

    private int? ValueAt(int table, int offset) => offset switch
    {
        _ when table != Holding => null,
        Control => ControlWord,
        ShownSetPoint => Site.Wire.Now < slowWrite?.At ? slowWrite.Value.Value : device.Memory[(Holding, SetPoint)],
        Scaled => Tick % 2 == 0 ? 2301 : 23_010,
        Scaled + 1 => Tick % 2 == 0 ? 0xFFFF : 0xFFFE,
        Night => (Tick % 3) switch { 0 => 0x12FF, 1 => 0x1285, _ => 0x127F },
        _ when Measurements.Contains(offset) => IdentityOf(offset),
        _ when Measurements.Contains(offset - 1) => Tick,
        _ => null,
    };

    private byte[]? Serve(ModbusRequest request, Func<byte[]?> serve)
    {
        var luck = Site.Faults.IsFaulty && request.Function == 0x06 ? Site.Random.Next(30) : -1;
        if ((luck == 0 ? ModbusError.Busy : refusesAll) is { } error)
        {
            return request.Refuse(error);
        }

        if (luck == 1 && request.Start == SetPoint)
        {
            // It goes on showing the old value for a while.
            slowWrite = (ValueAt(Holding, ShownSetPoint)!.Value, Site.Wire.Now + Ms(Site.Random.Next(600)));
            serve();
            return request.Refuse(ModbusError.Acknowledge);
        }

        return serve();
    }

    private void OnWritten(int offset, int value)
    {
        var before = offset == Control ? ControlWord & ~StartBit : device.Memory[(Holding, offset)];
        var change = before ^ value;
        startClearsAt = offset == Control && (value & StartBit) != 0 ? Site.Wire.Now + Ms(300) : startClearsAt;
        Require(
            change == 0 || Acting.Any(order => order.TryMove(offset, change, value)),
            "an output that moved without a write, twice for one, or after its deadline");
    }
}
