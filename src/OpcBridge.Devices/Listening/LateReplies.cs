using OpcBridge.Bus.Exchanges;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;

namespace OpcBridge.Devices.Listening;

/// <summary>
/// The requests of another master that went unanswered, and whose replies may yet pass for another's.
/// </summary>
internal sealed class LateReplies
{
    /// <summary>A module that has left so many in a row unanswered, with no stray reply on the line, is dead.</summary>
    private const int MissesOfTheDead = 3;
    private const int Limit = 256;

    private static readonly TimeSpan Window = TimeSpan.FromSeconds(2);

    private readonly List<Owed> owed = [];
    private readonly int[] asciiMisses = new int[256];
    private TimeSpan? unknownUntil;

    public void Add(OverheardRequest request, TimeSpan now)
    {
        if (request.Protocol == Protocol.Modbus || ++asciiMisses[request.Address] <= MissesOfTheDead)
        {
            Add(new Owed(request, now + Window, now + (Window * 2)));
        }
    }

    /// <summary>What may have been a garbled Modbus read has gone unanswered.</summary>
    public void AddUnknown(TimeSpan now) => unknownUntil = now + Window;

    /// <summary>A reply in ASCII has come unasked, so some module is slow rather than dead.</summary>
    public void OnStrayReply() => Array.Clear(asciiMisses);

    /// <summary>Takes in a reply that fits a request.</summary>
    /// <returns>Whether it can only be that request's.</returns>
    public bool Settle(Overheard heard)
    {
        var request = heard.Request;
        if (MayBeAnothers(request, heard.IsRefusal, heard.At))
        {
            return false;
        }

        asciiMisses[request.Address] = request.Protocol == Protocol.Ascii ? 0 : asciiMisses[request.Address];
        if (heard is { IsRefusal: true, Request.Protocol: Protocol.Modbus }
            && ModbusRefusals.Of(heard.Reply![2]).Kind is RefusalKind.Working or RefusalKind.Unreachable)
        {
            Add(request, heard.At);
        }
        else if (!heard.IsRefusal && !owed.Exists(one => one.Is(request)))
        {
            // A device answers in order. But the reply to a retry may be that to its first try.
            owed.RemoveAll(one => (one.Request.Protocol, one.Request.Address) == (request.Protocol, request.Address));
        }

        return true;
    }

    /// <summary>Whether a reply may be a late one. If so, this request's own may be still to come.</summary>
    public bool MayBeAnothers(OverheardRequest request, bool isRefusal, TimeSpan now)
    {
        owed.RemoveAll(one => one.Until <= now);
        var doubtEnds = owed.Where(one => MayPass(one.Request, request, isRefusal) && !one.Is(request))
            .Select(one => (TimeSpan?)one.DoubtEnds)
            .Append(now < unknownUntil && request.Protocol == Protocol.Modbus ? unknownUntil : null).Max();
        if (doubtEnds is not { } end)
        {
            return false;
        }

        var own = owed.Find(one => one.Is(request));
        end = Durations.Max(end, own?.DoubtEnds ?? end);
        Add(new Owed(request, Durations.Min(now + Window, end), end));
        return true;
    }

    // Most replies in ASCII name no sender, and an exception has no length of its own.
    private static bool MayPass(OverheardRequest late, OverheardRequest request, bool isRefusal) =>
        late.Protocol == request.Protocol
        && (late.Protocol == Protocol.Ascii
            || (late.Address == request.Address && late.Bytes[1] == request.Bytes[1]
                && (isRefusal || late.ReplyLength == request.ReplyLength)));

    private void Add(Owed request)
    {
        owed.RemoveAll(one => one.Is(request.Request));
        owed.RemoveRange(0, owed.Count < Limit ? 0 : 1);
        owed.Add(request);
    }

    /// <param name="DoubtEnds">
    /// Its reply may be taken for the next request's, and so on. Nothing tells that from a reply that was lost, so the
    /// doubt must end at some time, or a master that reads two blocks of one size would never be understood again.
    /// </param>
    private sealed record Owed(OverheardRequest Request, TimeSpan Until, TimeSpan DoubtEnds)
    {
        public bool Is(OverheardRequest other) => Request.Bytes.AsSpan().SequenceEqual(other.Bytes);
    }
}
