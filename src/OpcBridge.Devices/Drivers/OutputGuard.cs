using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Drivers;

/// <summary>Admits clients' writes to one module, and withdraws those that must not be sent any longer.</summary>
/// <remarks>Any thread may call it.</remarks>
internal sealed class OutputGuard
{
    private readonly Lock gate = new();

    /// <summary>The writes that have been admitted, each with its outcome in case that it is withdrawn.</summary>
    private readonly Dictionary<Target[], WriteOutcome> outcomeIfWithdrawn = [];
    private readonly List<HeldValues> holds = [];
    private volatile State state;

    /// <summary>Raised on the line's thread when a command for a target may have reached the module.</summary>
    public event Action<Target>? Sent;

    /// <summary>Raised on the line's thread for each of those, when its job has ended.</summary>
    public event Action<Target>? Finished;

    /// <summary><see cref="MayEnter"/> has the transitions.</summary>
    private enum State
    {
        Open,
        OutOfService,
        Closed,
        EndingPulses,
    }

    /// <summary>What every write gets now; null while writes are taken.</summary>
    public WriteOutcome? Refusal => state switch
    {
        State.Open => null,
        State.OutOfService => WriteOutcome.OutOfService,
        _ => WriteOutcome.NotSent,
    };

    /// <summary>Whether the module is about to leave the bridge, so that no pulse may run on.</summary>
    public bool IsEndingPulses => state == State.EndingPulses;

    /// <summary>Completes when the disk has been told of the latest pulse that is over, or that has failed.</summary>
    public Task Stored { get; set; } = Task.CompletedTask;

    /// <summary>Takes one write of a client, until it is given to <see cref="Leave"/>.</summary>
    /// <returns>Null if it is taken, or else why not.</returns>
    public WriteOutcome? Admit(Target[] write)
    {
        lock (gate)
        {
            if (Refusal is { } refusal)
            {
                return refusal;
            }

            if (Array.Exists(write, IsForbidden))
            {
                return WriteOutcome.NotPossibleNow;
            }

            outcomeIfWithdrawn[write] = WriteOutcome.NotPossibleNow;
            return null;
        }
    }

    /// <summary>Call it once the write's jobs have ended. One that has been withdrawn is made to say why.</summary>
    public void Leave(Target[] write)
    {
        WriteOutcome reason;
        lock (gate)
        {
            outcomeIfWithdrawn.Remove(write, out reason);
        }

        foreach (var target in write.Where(target => target is { IsWithdrawn: true, WasSent: false }))
        {
            target.Outcome = reason;
        }
    }

    /// <summary>Withdraws, for good, the waiting writes that contradict these values.</summary>
    public void Hold(HeldValues values)
    {
        lock (gate)
        {
            holds.Add(values);
            foreach (var write in outcomeIfWithdrawn.Keys.Where(write => write.Any(IsForbidden)))
            {
                Withdraw(write);
            }
        }
    }

    public void Release(HeldValues values)
    {
        lock (gate)
        {
            holds.Remove(values);
        }
    }

    public bool IsForbidden(Target target)
    {
        lock (gate)
        {
            foreach (var values in holds)
            {
                if (values.FindContradiction(target) is not null)
                {
                    return true;
                }
            }

            return false;
        }
    }

    public void SetInService(bool isInService) => Enter(isInService ? State.Open : State.OutOfService);

    public void Close() => Enter(State.Closed);

    public void CloseAndEndPulses() => Enter(State.EndingPulses);

    public void OnSent(Target target) => Sent?.Invoke(target);

    public void OnFinished(Target target) => Finished?.Invoke(target);

    private static void Withdraw(Target[] write) => Array.ForEach(write, target => target.IsWithdrawn = true);

    private bool MayEnter(State next) => state switch
    {
        State.Open or State.OutOfService => true,
        State.Closed => next == State.EndingPulses,
        _ => false,
    };

    private void Enter(State next)
    {
        lock (gate)
        {
            if (!MayEnter(next))
            {
                return;
            }

            state = next;
            if (Refusal is not { } refusal)
            {
                return;
            }

            foreach (var write in outcomeIfWithdrawn.Keys.ToList())
            {
                Withdraw(write);
                outcomeIfWithdrawn[write] = refusal;
            }
        }
    }
}
