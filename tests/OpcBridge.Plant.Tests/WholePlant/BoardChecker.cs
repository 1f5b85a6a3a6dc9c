using OpcBridge.Devices.Points;
using OpcBridge.Simulation.Modules;
using static OpcBridge.Plant.Tests.WholePlant.PlantLayout;

namespace OpcBridge.Plant.Tests.WholePlant;

/// <summary>The invariants for a board of relays with quirks, and with a clock in one wide register.</summary>
internal sealed class BoardChecker : InvariantChecker
{
    private const int Coils = 1;
    private const int Clock = 7001;

    private static readonly int[] Relays = [3, 4, 5, 12, 27];

    private readonly SimulatedDevice device;
    private readonly Dictionary<(int Offset, int Value), TimeSpan> heldUntil = [];

    public BoardChecker(Site site, SimulatedDevice device)
        : base(site, device)
    {
        this.device = device;
        device.Set(Coils, 0, new int[32]);
        device.Live = (table, offset) => (table, offset) == (3, Clock) ? (int)Site.Wire.Now.TotalMilliseconds : null;
        device.Written += (_, offset, value) =>
        {
            var before = device.Memory[(Coils, offset)];
            heldUntil[(offset, before)] = Site.Wire.Now;
            Require(
                before == value || Acting.Any(order => order.TryMove(offset, 1, value)),
                "an output that moved without a write, twice for one, or after its deadline");
        };
    }

    protected override string Keys =>
        $"model: modbus, pollMs: 200, quirks: [{device.Quirks}], "
        + $"tags: [{{ name: Clock, table: holding, offset: {Clock} }}, "
        + string.Join(", ", Relays.Select(at => $"{{ name: R{at}, table: coil, offset: {at}, writable: true }}"))
        + "]";

    public override void MoveInputs()
    {
        // Its only input is the clock.
    }

    protected override void Watch() => Watched = [.. Driver.Points.Select(point => Follow(point.Path))];

    protected override TimeSpan IntervalOf(Point point) => Ms(200);

    protected override TimeSpan? AgeOf(Point point, double value) => point.Tag!.Offset switch
    {
        Clock => value <= Now.TotalMilliseconds ? Now - Ms(value) : null,
        var at when device.Memory[(Coils, at)] == value => TimeSpan.Zero,
        var at => heldUntil.TryGetValue((at, (int)value), out var until) ? Now - until : null,
    };

    protected override TrackedWrite StartWrite(CancellationToken withdraw)
    {
        var (relay, value) = (Watched[1 + Site.Random.Next(Relays.Length)], Site.Random.Next(2));
        var outcome = WriteAsync(relay, value, withdraw);
        return new(relay.Tag!.Offset, 1, value, () => device.Memory[(Coils, relay.Tag.Offset)], outcome);
    }
}
