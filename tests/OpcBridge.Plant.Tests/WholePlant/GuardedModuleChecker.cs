using OpcBridge.Core.Statuses;
using OpcBridge.Plant.Sources.Modules.Checking;
using OpcBridge.Simulation.Modules;
using static OpcBridge.Plant.Tests.WholePlant.PlantLayout;

namespace OpcBridge.Plant.Tests.WholePlant;

/// <summary>
/// The invariants for a module whose first two outputs are interlocked, whose first and third have safe values, and
/// whose second and fourth get pulses.
/// </summary>
/// <remarks>
/// Never two of the interlock on; every pulse ends, and none early; a tripped output is safe within the printed bound.
/// </remarks>
internal sealed class GuardedModuleChecker : ModuleChecker
{
    private const int Interlocked = 0b0011;
    private const int OnlyPulsed = 0b1000;
    private const int SafeMask = 0b0101;
    private const int SafeBits = 0b0100;

    private readonly SimulatedModule module;
    private readonly int first;
    private readonly List<Pulse> pulses = [];

    /// <param name="first">The number on the terminal of its first output.</param>
    public GuardedModuleChecker(Site site, string model, SimulatedModule module, int first)
        : base(site, $"{model}, interlocks: [[DO{first}, DO{first + 1}]]", module, opensFirst: false)
    {
        (this.module, this.first) = (module, first);
        module.OutputsMoved += (before, after) =>
        {
            Require((after & Interlocked) != Interlocked, "two outputs of an interlock on");
            pulses.FindAll(pulse => (before & ~after & pulse.Bit) != 0)
                .ForEach(pulse => pulse.HasFallen |= pulse.Order.HasMoved);
        };
    }

    public int PulseEnds { get; private set; }

    public int SafeChecks { get; private set; }

    private Controller Plc => Site.Controller!;

    private OutputSafetyReport Promise => Plc.Promises.First(output => output.Module == Source.Path);

    public string SafeValues(string bus) => $"{bus}.{Name}.DO.DO{first}: false, {bus}.{Name}.DO.DO{first + 2}: true";

    public override void Check()
    {
        base.Check();
        if (!Site.Faults.IsRecovered)
        {
            return;
        }

        if (Now - Plc.TimeoutAt > Promise.SafeDelay)
        {
            SafeChecks++;
            Require((module.Outputs & SafeMask) == SafeBits, "not reached its safe values within the printed bound");
        }

        Require(
            !pulses.Exists(pulse => pulse is { Order.HasMoved: true, HasFallen: false, MayBeCancelled: false }
                && Now > pulse.AnsweredAt + pulse.Length + Promise.PulseDelay),
            "a pulse that has not ended");
    }

    protected override TrackedWrite StartWrite(CancellationToken withdraw)
    {
        var (index, length) =
            (1 + (2 * Site.Random.Next(2)), Ms(Site.Random.Next(10, Site.Random.Next(2) == 0 ? 200 : 9000)));
        if (Site.Random.Next(3) > 0)
        {
            return base.StartWrite(withdraw);
        }

        var outcome = CallAsync("DO.Pulse", first + index, withdraw, (uint)length.TotalMilliseconds);
        var order =
            new TrackedWrite(place: 0, 1 << index, 1 << index, () => module.Outputs, outcome) { MayFail = true };
        pulses.AddRange(outcome.IsCompleted ? [] : [new Pulse(order, 1 << index, length, Now)]);
        return order;
    }

    // Other writes would soon cancel or hide an end that has been forgotten.
    protected override bool MayWrite(int mask) => (mask & OnlyPulsed) == 0 || Site.Random.Next(40) == 0;

    protected override bool MayBeRefused(int mask) => (mask & (Interlocked | SafeMask)) != 0;

    protected override bool IsOwed(int change, int after)
    {
        var isEnd = pulses.Exists(pulse => pulse.Bit == change && (after & change) == 0
            && (Site.Wire.Now >= pulse.AskedAt + pulse.Length || Plc.StartedAt >= pulse.AskedAt));
        PulseEnds += isEnd ? 1 : 0;
        return isEnd
            || ((change & ~SafeMask) == 0 && ((after ^ SafeBits) & change) == 0 && Plc.WasTrippedWithin(InFlight));
    }

    protected override void OnAnswered(TrackedWrite order, Status outcome)
    {
        // A later write cancels an end if it is confirmed for that output, which its outcome hides if it has others.
        foreach (var earlier in pulses.FindAll(pulse => pulse.AnsweredAt is not null && (order.Mask & pulse.Bit) != 0))
        {
            earlier.MayBeCancelled |= order.Mask != earlier.Bit;
            _ = outcome == Status.Good && pulses.Remove(earlier);
        }

        pulses.Find(pulse => pulse.Order == order)?.AnsweredAt = Now;
        pulses.RemoveAll(pulse =>
            pulse.Order == order && (outcome is Status.BadNoCommunication or Status.BadInvalidState));
    }

    private sealed record Pulse(TrackedWrite Order, int Bit, TimeSpan Length, TimeSpan AskedAt)
    {
        public TimeSpan? AnsweredAt { get; set; }

        public bool HasFallen { get; set; }

        public bool MayBeCancelled { get; set; }
    }
}
