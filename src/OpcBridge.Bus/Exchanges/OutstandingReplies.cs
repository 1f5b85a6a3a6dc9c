using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Exchanges;

/// <summary>Why a request must not be sent yet: its reply could not be told from an outstanding one.</summary>
/// <param name="Until">When the last of those is given up.</param>
/// <param name="IsOwn">Whether the same device owes one of them, so that another answer from it would help.</param>
/// <param name="IsSlight">Whether transaction ids tell them apart, unless a gateway mixes those up in silence.</param>
internal readonly record struct Ambiguity(TimeSpan Until, bool IsOwn, bool IsSlight);

/// <summary>
/// The replies that a port is owed, oldest first. It judges by their shapes, and never by their data.
/// </summary>
/// <remarks>
/// A device answers in order. So a reply shows that every request of that device before the oldest that could have
/// caused it is over, whether answered or lost.
/// </remarks>
internal sealed class OutstandingReplies
{
    /// <summary>How many replies of any shape a device is taken to owe the port's previous master.</summary>
    private const int OwedFromBefore = 2;

    private readonly List<Entry> entries = [];

    public void Add(in ReplyShape shape, TimeSpan expiry) =>
        entries.Add(new Entry(shape, expiry) { IsSlight = shape.IsNumbered });

    /// <summary>
    /// Reckons with a good reply to a request that has been refused, perhaps by a gateway that gave up.
    /// </summary>
    public void AddRefused(in ReplyShape shape, TimeSpan expiry) =>
        entries.Add(new Entry(shape, expiry) { IsGoodOnly = true });

    /// <summary>Reckons with what a device was asked before the port was opened.</summary>
    public void AddUnknown(in ReplyShape shape, TimeSpan expiry)
    {
        var sender = shape.Sender;
        entries.RemoveAll(entry => entry.IsUnknown && entry.Shape.Sender == sender);
        entries.AddRange(Enumerable.Repeat(new Entry(shape, expiry) { IsUnknown = true }, OwedFromBefore));
    }

    /// <summary>
    /// Stops relying on transaction ids, since a gateway may be handing replies on under the next one.
    /// </summary>
    public void DistrustNumbers()
    {
        for (var i = 0; i < entries.Count; i++)
        {
            entries[i] = entries[i] with { IsSlight = false };
        }
    }

    public void Expire(TimeSpan now)
    {
        for (var i = entries.Count - 1; i >= 0; i--)
        {
            if (entries[i].Expiry <= now)
            {
                entries.RemoveAt(i);
            }
        }
    }

    /// <summary>Null if the reply to a request of this shape could only be its own.</summary>
    public Ambiguity? AmbiguityOf(in ReplyShape shape, bool ifRefused)
    {
        Ambiguity? found = null;
        foreach (var entry in entries)
        {
            if (entry.MayPassFor(shape, ifRefused))
            {
                found = new Ambiguity(
                    Durations.Max(found?.Until ?? TimeSpan.Zero, entry.Expiry),
                    found?.IsOwn == true || entry.Shape.Sender == shape.Sender,
                    found?.IsSlight != false && entry.IsSlight);
            }
        }

        return found;
    }

    /// <summary>How far an answer to such a request would settle the list; the more, the better.</summary>
    public int ProgressOf(in ReplyShape shape, bool ifRefused) =>
        OldestOwn(shape, ifRefused) is var oldest and >= 0 ? oldest : entries.Count;

    /// <summary>Takes in a reply that fits the latest request.</summary>
    /// <param name="expiry">Until when the request's own reply may still come, if this was not it.</param>
    /// <returns>Whether it can only be that request's.</returns>
    public bool Settle(in ReplyShape shape, bool isRefusal, TimeSpan expiry)
    {
        if (AmbiguityOf(shape, isRefusal) is null or { IsSlight: true })
        {
            RemoveOwn(shape.Sender, last: entries.Count - 1);
            return true;
        }

        // A reply that another device may have sent shows nothing of this one's.
        if (!MayBeAnothers(shape))
        {
            RemoveOwn(shape.Sender, last: OldestOwn(shape, isRefusal));
        }

        entries.Add(new Entry(shape, expiry));
        return false;
    }

    private bool MayBeAnothers(ReplyShape shape) =>
        entries.Exists(entry => entry.Shape.Sender != shape.Sender && entry.MayPassFor(shape, shape.TakesAnySender));

    private int OldestOwn(ReplyShape shape, bool ifRefused) =>
        entries.FindIndex(entry => entry.Shape.Sender == shape.Sender && entry.MayPassFor(shape, ifRefused));

    private void RemoveOwn(int sender, int last)
    {
        for (var i = last; i >= 0; i--)
        {
            if (entries[i].Shape.Sender == sender)
            {
                entries.RemoveAt(i);
            }
        }
    }

    private readonly record struct Entry(ReplyShape Shape, TimeSpan Expiry)
    {
        /// <summary>Whether only its sender is known, and whether that may answer anonymously.</summary>
        public bool IsUnknown { get; init; }

        public bool IsSlight { get; init; }

        public bool IsGoodOnly { get; init; }

        public bool MayPassFor(in ReplyShape other, bool ifRefused) => IsUnknown
            ? Shape.Sender == other.Sender || other.TakesAnySender || (Shape.IsAnonymous && other.IsAnonymous)
            : Shape.MayPassFor(other, ifRefused && !IsGoodOnly);
    }
}
