using OpcBridge.Core.Statuses;
using OpcBridge.Devices.Points;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.WholePlant;

/// <summary>The invariants for an I/O module.</summary>
internal class ModuleChecker : InvariantChecker
{
    private readonly string model;
    private readonly SimulatedModule module;
    private readonly bool opensFirst;
    private readonly TimeSpan?[] inputsHeldUntil = new TimeSpan?[256];
    private readonly TimeSpan?[] outputsHeldUntil = new TimeSpan?[256];
    private bool isSwitchingPower;
    private TimeSpan? inputsReadAt;

    /// <param name="opensFirst">Whether it has no command that sets all its outputs at once.</param>
    public ModuleChecker(Site site, string model, SimulatedModule module, bool opensFirst)
        : base(site, module)
    {
        (this.model, this.module, this.opensFirst) = (model, module, opensFirst);
        module.OutputsMoved += OnMoved;
        site.Wire.Carried += traffic =>
        {
            if (traffic.Request is [var address, 0x02, ..] && address == module.Placement.Address)
            {
                OnInputsRead(traffic.Start);
            }
        };
    }

    protected override string Keys => $"model: {model}";

    public override void MoveInputs() => Site.Wire.Act(() =>
    {
        inputsHeldUntil[module.Inputs] = Now;
        module.Inputs = Site.Random.Next(256);
    });

    protected override void Watch() => Watched = [Follow("DI.All"), Follow("DO.All")];

    protected override TimeSpan IntervalOf(Point point) =>
        point.IsWritable ? Driver.Options.OutputInterval : Driver.Options.InputInterval;

    protected override TimeSpan? AgeOf(Point point, double value) =>
        value == (point.IsWritable ? module.Outputs : module.Inputs)
            ? TimeSpan.Zero
            : Now - (point.IsWritable ? outputsHeldUntil : inputsHeldUntil)[(int)value];

    protected override TrackedWrite StartWrite(CancellationToken withdraw)
    {
        var channels = Driver.DigitalOutputs!.Points.Where(point => point.IsTerminal).ToList();
        var (index, bits) = (Site.Random.Next(channels.Count), Site.Random.Next(256));
        var (bit, all) = (1 << index, (1 << channels.Count) - 1);
        TrackedWrite Order(int mask, int? wanted, Task<Status> outcome) =>
            new(place: 0, mask, wanted, () => module.Outputs, outcome) { MayFail = MayBeRefused(mask) };
        var kind = Site.Random.Next(3);
        return !MayWrite(kind < 2 ? bit : all) ? StartWrite(withdraw) : kind switch
        {
            0 => Order(bit, null, CallAsync("DO.Toggle", channels[index].Name[^1] - '0', withdraw)),
            1 => Order(bit, bits & bit, WriteAsync(channels[index], bits & bit, withdraw)),
            _ => Order(all, bits & all, WriteAsync(Watched[1], bits & all, withdraw)),
        };
    }

    protected virtual bool MayWrite(int mask) => true;

    protected virtual bool MayBeRefused(int mask) => (mask & module.StuckOutputs) != 0;

    /// <summary>Whether a rule of the file asks for a move.</summary>
    protected virtual bool IsOwed(int change, int after) => false;

    protected override void OnPowerSwitched(Action change)
    {
        isSwitchingPower = true;
        base.OnPowerSwitched(change);
        isSwitchingPower = false;
    }

    private void OnMoved(int before, int after)
    {
        outputsHeldUntil[before] = Site.Wire.Now;
        if (!isSwitchingPower && IsOwed(before ^ after, after))
        {
            Acting.ToList().ForEach(order => order.OnMovedByRule(before ^ after));
        }
        else if (!isSwitchingPower)
        {
            var order = Acting.FirstOrDefault(order => order.TryMove(0, before ^ after, after));
            Require(order is not null, "an output that moved without a write, twice for one, or after its deadline");
            Require(
                !opensFirst || !order!.ClosesFirst(after & ~before, after), "closed a relay before it opened another");
        }
    }

    // What `check` calls a sure pulse holds on a line with no timeout, whatever clients do.
    private void OnInputsRead(TimeSpan at)
    {
        if (at - inputsReadAt is { } gap && Site.Faults.IsRecovered && Site.Controller is null
            && Site.TimedOutAt < inputsReadAt - TimeSpan.FromSeconds(1))
        {
            var poll = Driver.Station.Polls.ToArray().Single(poll => poll.ReadsInputs);
            Require(
                gap <= Site.Line.Forecast().LongestGapOf(poll),
                $"gone unpolled for {gap}, which is longer than was promised");
        }

        inputsReadAt = Site.Faults.IsRecovered ? at : null;
    }
}
