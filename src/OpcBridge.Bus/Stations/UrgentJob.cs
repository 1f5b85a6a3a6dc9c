using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Stations;

/// <summary>
/// Work that the bridge owes a module. Each time that it falls due it is run, between the steps of clients' jobs. It
/// waits while the module is offline.
/// </summary>
public abstract class UrgentJob : Job
{
    private IEnumerator<TimeSpan>? running;
    private TimeSpan resumeAt;
    private volatile bool isRetired;

    /// <summary><see cref="TimeSpan.MaxValue"/> while nothing is owed.</summary>
    public abstract TimeSpan DueAt { get; }

    /// <summary>Of two that are pressing, the lower goes first.</summary>
    public abstract int Rank { get; }

    /// <summary>
    /// Whether its next step goes ahead of everything else. If not it shares the line as a write does, so that an
    /// output which never follows cannot starve the polls.
    /// </summary>
    public abstract bool IsPressing { get; }

    /// <summary>Whether its module's other jobs wait until this run has ended.</summary>
    public abstract bool IsExclusive { get; }

    /// <summary>Whether it never runs again, once the run in hand has ended. Any thread may set it.</summary>
    public bool IsRetired
    {
        get => isRetired;
        protected set => isRetired = value;
    }

    internal bool IsRunning => running is not null;

    internal bool IsOwed => ReadyAt(isOffline: false) != TimeSpan.MaxValue;

    internal TimeSpan ReadyAt(bool isOffline) =>
        IsRunning ? resumeAt : isOffline || isRetired ? TimeSpan.MaxValue : DueAt;

    internal void Advance(StationLink link)
    {
        running ??= Run(link).GetEnumerator();
        if (running.MoveNext())
        {
            resumeAt = Durations.Max(running.Current, link.Now);
            return;
        }

        running.Dispose();
        running = null;
    }
}
