using OpcBridge.Core.Statuses;

namespace OpcBridge.Plant.Tests.WholePlant;

/// <summary>A client's write to some bits of a bank or a register, and what the device has done about it.</summary>
/// <param name="bits">Null for a toggle.</param>
/// <param name="state">Reads the bank or the register.</param>
internal sealed class TrackedWrite(int place, int mask, int? bits, Func<int> state, Task<Status> outcome)
{
    private int moved;
    private int shown;
    private bool wasDisturbed;

    public int Mask => mask;

    public Task<Status> Outcome => outcome;

    /// <summary>When it was withdrawn or answered, after which no command may leave for it.</summary>
    public TimeSpan? StoppedAt { get; set; }

    /// <summary>Whether it was made while the site had been healthy for the stated time.</summary>
    public bool MustSucceed { get; set; }

    /// <summary>Whether it asks something of a stuck or a guarded output.</summary>
    public bool MayFail { get; init; }

    public bool HasMoved { get; private set; }

    public bool WasCarriedOut => bits is null ? moved == mask || wasDisturbed : shown == mask;

    public void Look() => shown |= ~(state() ^ bits ?? 0) & mask;

    // Losing power drops the outputs, and a write that is still open may then set them once more.
    public void OnPowerSwitched()
    {
        (moved, wasDisturbed) = (0, true);
        Look();
    }

    // A rule may have done its work, or undone it.
    public void OnMovedByRule(int change)
    {
        (moved, wasDisturbed) = (moved & ~change, wasDisturbed || (change & mask) != 0);
        Look();
    }

    /// <summary>Whether a relay that has just closed has done so before one that is to open.</summary>
    public bool ClosesFirst(int closed, int after) => (closed & mask) != 0 && (after & mask & ~bits ?? 0) != 0;

    /// <summary>
    /// Takes the credit for bits that have moved, if it asked for that and has not moved them before.
    /// </summary>
    public bool TryMove(int at, int change, int after)
    {
        if (at != place || (change & ~mask) != 0 || (change & moved) != 0
            || (bits is not null && ((after ^ bits) & change) != 0))
        {
            return false;
        }

        (moved, HasMoved) = (moved | change, true);
        shown |= ~(after ^ bits ?? 0) & mask;
        return true;
    }
}
