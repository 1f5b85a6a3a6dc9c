using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.History;

/// <summary>One node on its way into the store. It outlives reloads, so that its count does.</summary>
/// <param name="edges">The stored count, or null while the store cannot be read.</param>
internal sealed class Series(string node, Backlog backlog, uint? edges)
{
    /// <summary>
    /// A change that seems to be up to this much older than the one before it is given that one's time.
    /// </summary>
    private static readonly TimeSpan SmallStep = TimeSpan.FromSeconds(1);

    private Recording recording = new(KeepsValues: false);
    private Action<uint, DateTime>? showCount;
    private Sample? current;
    private Sample? recorded;
    private bool isBehind;
    private bool countIsKnown = edges is not null;
    private uint count = edges ?? 0;

    public string Node => node;

    private DateTime LastTime => recorded?.Time ?? default;

    /// <summary>The start of a stretch of which nothing is known.</summary>
    public static Sample Gap(DateTime from) => new(default, Status.BadDataLost, from);

    /// <param name="onCount">Told the count once it is known, and then each change. It must not wait.</param>
    public void Begin(Recording wanted, Action<uint, DateTime>? onCount, DateTime now)
    {
        lock (backlog.Gate)
        {
            (recording, showCount) = (wanted, onCount);
            ShowCount(now);
        }
    }

    /// <summary>Goes on with the same point, and records it in another way.</summary>
    public void Change(Recording wanted, DateTime now)
    {
        lock (backlog.Gate)
        {
            var keptValues = recording.KeepsValues;
            recording = wanted;
            if (current is not null && keptValues != wanted.KeepsValues)
            {
                Enqueue(wanted.KeepsValues ? current : Gap(now), now);
            }
        }
    }

    public void End(DateTime now)
    {
        lock (backlog.Gate)
        {
            if (current is not null)
            {
                Add(Gap(now));
            }

            (current, showCount) = (null, null);
        }
    }

    /// <param name="lastConfirmed">When the module last gave the value before this one.</param>
    public void Add(in Sample value, DateTime lastConfirmed = default)
    {
        lock (backlog.Gate)
        {
            // Nothing is known from the last reply on. The loss is also recorded when it was noticed, for a client that
            // has read up to then.
            if (recording.KeepsValues && value.Status == Status.UncertainNoCommunicationLastUsableValue
                && current is { Status: Status.Good }
                && lastConfirmed != default && lastConfirmed < value.Time)
            {
                Enqueue(value, lastConfirmed > LastTime ? lastConfirmed : LastTime);
            }

            // An edge lies between two Good readings in a row, so an outage or a restart makes none.
            var isEdge = recording.CountsEdges && value.Status.IsGood() && current is { Status: Status.Good } before
                && value.Value.IsOn && !before.Value.IsOn;
            current = value;
            if (isEdge)
            {
                count++;
                ShowCount(value.Time);
            }

            if (isEdge || (recording.KeepsValues && !IsWithinDeadband(value)))
            {
                Enqueue(recording.KeepsValues ? value : null, value.Time);
            }
        }
    }

    public void SetCount(uint value, DateTime now)
    {
        lock (backlog.Gate)
        {
            (count, countIsKnown) = (value, true);
            ShowCount(now);
            Enqueue(null, now);
        }
    }

    /// <summary>Adds the stored count to the edges that were seen before the store could be read.</summary>
    public void Adopt(uint stored, DateTime now)
    {
        lock (backlog.Gate)
        {
            if (!countIsKnown)
            {
                SetCount(count + stored, now);
            }
        }
    }

    /// <summary>Ends the gap, if the backlog has had no room for a change.</summary>
    public void CatchUp(DateTime now)
    {
        lock (backlog.Gate)
        {
            if (isBehind)
            {
                isBehind = false;
                Restate(now);
            }
        }
    }

    /// <summary>Records the present value and count again.</summary>
    public void Restate(DateTime now)
    {
        lock (backlog.Gate)
        {
            Enqueue(recording.KeepsValues ? current : null, now);
        }
    }

    private bool IsWithinDeadband(in Sample value) =>
        recording.Deadband > 0 && recorded is { } last && last.Status == value.Status
        && value.Value.IsNumber && last.Value.IsNumber
        && Math.Abs(value.Value.Number - last.Value.Number) <= recording.Deadband;

    private void Enqueue(Sample? value, DateTime time)
    {
        uint? edgesNow = recording.CountsEdges && countIsKnown ? count : null;
        if (isBehind || (value is null && edgesNow is null))
        {
            return;
        }

        if (!backlog.HasRoom)
        {
            // The gap takes no room, so that it reaches the disk together with the last changes before it.
            isBehind = backlog.HasLost = true;
            (value, edgesNow) = (recording.KeepsValues ? Gap(time) : null, null);
        }

        if (value is { } known)
        {
            recorded = value = known with { Time = Place(time) };
        }

        backlog.Add(new Change(node, value, edgesNow));
    }

    // History is read in the order of its times, so after a step back of the clock an older value would have the last
    // word.
    private DateTime Place(DateTime time)
    {
        if (time >= LastTime)
        {
            return time;
        }

        if (LastTime - time < SmallStep)
        {
            return LastTime;
        }

        backlog.Add(new Change(node, Gap(LastTime)));
        backlog.Overlaps.Enqueue(this, LastTime);
        return time;
    }

    private void ShowCount(DateTime time)
    {
        if (countIsKnown)
        {
            showCount?.Invoke(count, time);
        }
    }
}
