using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Health;

namespace OpcBridge.Bus.Stations;

/// <summary>Decides from a module's replies whether it is there, and says so when that changes.</summary>
internal sealed class PresenceTracker(Station station, LineContext line)
{
    /// <summary>
    /// For so many misses a reply that names a setting is the better reason than the silences between.
    /// </summary>
    private const int MissesThatAHintLasts = 32;

    private (Reply Reply, int MissesLeft) hinted;
    private bool absenceLogged;
    private bool flawReported;
    private bool mayHaveRestarted;

    /// <summary>
    /// Silences that count as misses only if a request follows that surely deserves an answer, and gets none.
    /// </summary>
    private int tentativeMisses;

    /// <summary>Whether the module answered the latest request.</summary>
    public bool IsAnswering { get; private set; }

    private StationHealth Health => station.Health;

    /// <summary>Whether the lack of an answer is the connection's doing, and so not held against the module.</summary>
    public bool Excuses(in Reply reply) => reply.IsExcused
        && (reply.Status == ReplyStatus.NotSent || Health.Presence != Presence.Offline || !line.Connection.IsUp);

    /// <param name="isTentative">Whether a module that is well may ignore the request.</param>
    public void Note(in Reply reply, bool isTentative, Poll? justRead = null)
    {
        IsAnswering = reply.Status == ReplyStatus.NotSent ? IsAnswering : reply.IsAnswer;
        hinted = reply.Hint is not null ? (reply, MissesThatAHintLasts)
            : reply.IsAnswer || hinted.MissesLeft == 0 ? default
            : hinted with { MissesLeft = hinted.MissesLeft - 1 };
        if (reply.IsAnswer)
        {
            NoteAnswer(justRead);
            NoteOddities(reply);
        }
        else if (Excuses(reply))
        {
            mayHaveRestarted |= reply.Status != ReplyStatus.NotSent;
        }
        else if (isTentative)
        {
            tentativeMisses++;
        }
        else
        {
            NoteMiss(Diagnosis.Of(hinted.MissesLeft > 0 ? hinted.Reply : reply, station.Settings, line.Options.Port));
        }
    }

    public void GoOffline(string reason)
    {
        (Health.Misses, IsAnswering) = (Math.Max(Health.Misses, 1), false);
        LosePolls();
        Health.Set(Presence.Offline, reason);
    }

    public void Forget()
    {
        Health.Misses = 0;
        IsAnswering = false;
        absenceLogged = false;
        LosePolls();
        station.SyncReads.OnReturned();
        Health.Set(Presence.Unknown, Health.LastError);
    }

    private void LosePolls()
    {
        foreach (var poll in station.Polls)
        {
            poll.Lose(station.Link.Now, station.Link.UtcNow);
        }
    }

    private void NoteAnswer(Poll? justRead)
    {
        if (Health.Misses > 0 || mayHaveRestarted)
        {
            // It may have been without power, which resets its outputs.
            foreach (var poll in station.Polls)
            {
                poll.Misses = Health.Presence == Presence.Offline ? 0 : poll.Misses;
                if (poll != justRead && poll.Misses == 0 && !(poll.IsTentative && Health.Presence == Presence.Online))
                {
                    poll.BringForward(station.Link.Now);
                }
            }
        }

        (Health.Misses, tentativeMisses, mayHaveRestarted) = (0, 0, false);
        if (Health.Presence != Presence.Online)
        {
            if (Health.Presence == Presence.Offline)
            {
                station.SyncReads.OnReturned();
            }

            absenceLogged = false;
            Health.Set(Presence.Online, Health.LastError);
            if (station.IsInService)
            {
                line.Logger.StationOnline(station.BusName, station.Settings.Name);
            }
        }
    }

    private void NoteOddities(in Reply reply)
    {
        if (reply.Refusal is { Kind: RefusalKind.Busy } busy)
        {
            Health.Set(
                Health.Presence,
                $"It is busy ({busy.Reason}), so requests are repeated. Check what else keeps it at work.");
        }
        else if (reply.Flaw is { } flaw && !flawReported)
        {
            flawReported = true;
            station.Report($"In its replies {flaw}. They can mean only one thing, and are used.");
        }
    }

    private void NoteMiss(string reason)
    {
        Health.Misses += 1 + (Health.Presence == Presence.Unknown ? tentativeMisses : 0);
        tentativeMisses = 0;
        if (Health.Misses <= station.Settings.Retries)
        {
            Health.Set(Health.Presence, reason);
            return;
        }

        GoOffline(reason);
        if (!absenceLogged && station.IsInService)
        {
            absenceLogged = true;
            line.Logger.StationOffline(station.BusName, station.Settings.Name, reason);
        }
    }
}
