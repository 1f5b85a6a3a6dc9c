using OpcBridge.Bus.Exchanges;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Drivers;

/// <summary>Takes in a reply, and says in a sentence what is wrong with the module; null if nothing is.</summary>
internal delegate string? SetupCheck(ReadOnlySpan<byte> data, DateTime at);

/// <summary>Reads a module's identity, or a setting without which its values mean nothing.</summary>
internal sealed class SetupPoll(
    ModuleDriver driver, Func<byte, Exchange> exchangeFor, SetupCheck check, PointGroup[] groups)
    : ModulePoll(driver, exchangeFor, RecheckInterval, groups)
{
    /// <summary>Neither changes without an outage, which is noticed by itself, or another master.</summary>
    private static readonly TimeSpan RecheckInterval = TimeSpan.FromSeconds(20);

    /// <summary>Whether some modules of the model refuse it.</summary>
    public bool MayBeRefused { get; init; }

    /// <summary>Whether the module is not used until this has been read.</summary>
    public bool IsAwaited { get; init; } = true;

    /// <summary>Starts to put a problem right, or returns false if it is to be shown.</summary>
    public Func<bool>? TryRepair { get; init; }

    public bool IsKnown { get; private set; }

    public string? Problem { get; private set; }

    protected override bool NeedsSetup => false;

    public void Forget(DateTime at)
    {
        IsKnown = false;
        Problem = null;
        Driver.Setup.Review(this, at);
    }

    protected override void Decode(ReadOnlySpan<byte> data, DateTime at) => Conclude(check(data, at), at);

    protected override bool OnRefused(Refusal refusal, DateTime at)
    {
        // A gateway may report a timeout as a fault.
        if (refusal.Kind != RefusalKind.Fault || MayBeRefused || !IsKnown)
        {
            Conclude(
                MayBeRefused ? null : $"It refuses to {Exchange} ({refusal.Reason}). Check the model and the address.",
                at);
        }

        return true;
    }

    // Another module may come back in its place.
    protected override void OnLost(DateTime at)
    {
        base.OnLost(at);
        Forget(at);
    }

    private void Conclude(string? problem, DateTime at)
    {
        var isRepairing = problem is not null && TryRepair?.Invoke() == true;
        (IsKnown, Problem) = (!isRepairing, isRepairing ? null : problem);
        Driver.Setup.Review(this, at);
    }
}
