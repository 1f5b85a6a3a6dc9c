using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;

namespace OpcBridge.Devices.Scanning;

/// <param name="Left">The time that the remaining tries take if nothing answers them.</param>
public readonly record struct ScanProgress(int Done, int Total, TimeSpan Left, CommSettings Next);

/// <summary>Looks for modules at all the settings of a plan. It sends nothing but reads.</summary>
public sealed class Scanner : IDisposable
{
    private static readonly TimeSpan LatestReply = TimeSpan.FromSeconds(2);

    private readonly Prober prober;
    private readonly LineAccess access;
    private readonly List<Finding> findings = [];
    private readonly List<(CommSettings At, TimeSpan SentAt)> unanswered = [];
    private readonly Queue<(CommSettings At, TimeSpan Delay)> stragglers = new();

    public Scanner(LineAccess access)
    {
        this.access = access;
        prober = new Prober(access);
        prober.Overheard += NoteStragglers;
    }

    /// <summary>Raised before each try.</summary>
    public event Action<ScanProgress>? Progressed;

    /// <summary>What has been found so far, which outlasts an interruption and a failure of the port.</summary>
    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>
    /// The settings at which bytes arrived that no request can have caused, and may have hidden a module.
    /// </summary>
    public IReadOnlyCollection<LineSettings> NoisyLines => prober.NoisyLines;

    /// <summary>Scans as it is enumerated, and gives each find as it comes.</summary>
    /// <param name="stop">Ends the scan after the try in hand.</param>
    /// <exception cref="PortException">The port cannot be opened, or has failed.</exception>
    public IEnumerable<Finding> Scan(ScanPlan plan, CancellationToken stop = default)
    {
        List<CommSettings> places = [.. plan.Tries.Where(place => access.Protocols.Contains(place.Protocol))];
        var (done, left) = (0, new TimeSpan(places.Sum(place => access.CostOfSilenceAt(place).Ticks)));

        var lastOfLines = places.GroupBy(place => (place.Line, place.Address > ScanPlan.HighestLikelyAddress))
            .Select(line => line.Last()).ToHashSet();

        // Where modules have been found, more are likely. Each round is sorted only when its turn comes.
        var ordered = places.GroupBy(place => place.Address > ScanPlan.HighestLikelyAddress)
            .SelectMany(round =>
                round.OrderBy(place => !findings.Exists(found => SoundAlike(found.At.Line, place.Line))));
        foreach (var place in ordered.TakeWhile(_ => !stop.IsCancellationRequested))
        {
            Progressed?.Invoke(new ScanProgress(done++, places.Count, left, place));
            left -= access.CostOfSilenceAt(place);
            if (Try(place, access.Wait, isFollowed: !lastOfLines.Contains(place)) is { } finding)
            {
                yield return finding;
            }

            while (!stop.IsCancellationRequested && stragglers.TryDequeue(out var straggler))
            {
                if (Try(straggler.At, straggler.Delay * 2) is { } slow)
                {
                    yield return slow;
                }
            }
        }
    }

    public void Dispose() => prober.Dispose();

    private static bool SoundAlike(LineSettings a, LineSettings b) => (a.BaudRate, a.Parity) == (b.BaudRate, b.Parity);

    private Finding? Try(CommSettings place, TimeSpan wait, bool isFollowed = false)
    {
        var start = access.Time.Monotonic();
        if (prober.Look(place, wait, isFollowed) is not { } finding)
        {
            unanswered.RemoveAll(earlier => start - earlier.SentAt > LatestReply);
            unanswered.AddRange(wait == access.Wait ? [(place, start)] : []);
            return null;
        }

        // A module without checksums may refuse a command that has one, in a reply that has none.
        if (finding.Certainty == Certainty.Clash
            && findings.Exists(other => other.At with { Dialect = Dialect.AsciiWithChecksum } == place
                && other.At.Protocol == Protocol.Ascii))
        {
            return null;
        }

        // Many receivers do not check parity, so one module may answer with each.
        var twin = findings.FindIndex(
            other => other.At with { Line = place.Line } == place && other.At.Line.BaudRate == place.Line.BaudRate
                && (other.Model == finding.Model || finding.Model is null));
        if (twin >= 0)
        {
            if (findings[twin] is { Stored: null, Model: not null } first && first.Model == finding.Model
                && first.At.Line != place.Line)
            {
                findings[twin] = first.Noting($"It also answers at {place.Line}, so its parity is not known.");
            }

            return null;
        }

        findings.Add(Complete(finding, wait));
        return findings[^1];
    }

    private Finding Complete(Finding finding, TimeSpan wait)
    {
        if (finding is { Stored: { } stored, At: var place })
        {
            // Behind a serial server the line settings are only what the user said they were.
            var expected = access.Port.IsRemote ? stored with { Line = place.Line } : stored;
            var isThere = expected with { Line = place.Line } == place && expected.Line.BaudRate == place.Line.BaudRate
                && (expected.Line.Parity == place.Line.Parity || prober.Look(expected, wait)?.Stored == stored);
            finding = isThere
                ? finding with { At = expected }
                : finding.Noting($"After its next power-up it will answer at {stored}.");
        }

        if (findings.Find(other =>
            (other.At.Address, other.At.Protocol) == (finding.At.Address, finding.At.Protocol)) is { } rival)
        {
            finding =
                finding.Noting($"Its address is also in use at {rival.At.Line}. Give one of the two modules another.");
        }

        return wait > LineAccess.DefaultWait || wait > access.Wait ? finding with { Timeout = wait } : finding;
    }

    // A reply that came too late is never a find by itself: its sender is asked again, and given more time.
    private void NoteStragglers(byte[] heard)
    {
        foreach (var earlier in unanswered.FindAll(earlier =>
            prober.Greetings(earlier.At).Any(greeting => greeting.Match(heard).Verdict == Verdict.Whole)))
        {
            unanswered.Remove(earlier);
            stragglers.Enqueue((earlier.At, access.Time.Monotonic() - earlier.SentAt));
        }
    }
}
