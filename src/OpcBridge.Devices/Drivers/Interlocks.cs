using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Timing;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Drivers;

/// <summary>The sets of a module's digital outputs of which at most one may be on.</summary>
public sealed class Interlocks
{
    private readonly ModuleDriver module;
    private readonly Point[][] sets;

    /// <summary>Until when a command to close may still act, though no read has shown it.</summary>
    private readonly Dictionary<Point, TimeSpan> mayCloseUntil = [];

    internal Interlocks(ModuleDriver module, TimeSpan now)
    {
        this.module = module;
        var (outputs, options) = (module.DigitalOutputs, module.Options);
        sets =
        [
            .. options.Interlocks.Select(names =>
                names.Select(name => outputs!.Points.First(point => point.Name == name)).ToArray()),
        ];
        SettledAt = now + options.SettleTime;
        if (!IsEmpty)
        {
            // The channels are set before the point that holds them all.
            outputs!.All.Changed += sample => Review(sample, module.Station);
        }
    }

    /// <summary>Raised on the line's thread.</summary>
    public event Action? ViolationChanged;

    /// <summary>Whether the latest read showed two outputs of one set on.</summary>
    public bool IsViolated { get; private set; }

    public bool IsEmpty => sets.Length == 0;

    /// <summary>Until then a relay may be moving for a command that was sent before a reload or a restart.</summary>
    internal TimeSpan SettledAt { get; private set; }

    /// <summary>The outputs that must be off while this one is on.</summary>
    public IEnumerable<Point> PartnersOf(Point output) =>
        sets.Where(set => set.Contains(output)).SelectMany(set => set).Where(other => other != output).Distinct();

    /// <summary>Takes over what may still close from a driver that has just left the module.</summary>
    public void InheritFrom(Interlocks predecessor)
    {
        SettledAt = module.Station.Time.Monotonic() + module.Options.SettleTime;
        foreach (var (closing, until) in predecessor.mayCloseUntil)
        {
            if (module.DigitalOutputs?.Points.FirstOrDefault(point => point.Name == closing.Name) is { } output)
            {
                mayCloseUntil[output] = Durations.Max(until, mayCloseUntil.GetValueOrDefault(output));
            }
        }
    }

    internal bool Covers(Point output) => Array.Exists(sets, set => set.Contains(output));

    internal bool IsClosing(Target target) => !IsEmpty && target.Value.IsOn && Covers(target.Point);

    /// <summary>Whether it asks for two outputs of one set, by itself or with others that it is sent with.</summary>
    internal bool Clashes(Target target, IReadOnlyList<Target> together) => target.Point.IsPowerOnPattern
        ? Array.Exists(sets, set => set.Count(output => ((int)target.Value.Number >> output.Index & 1) != 0) > 1)
        : IsClosing(target)
            && together.Any(other => other.Value.IsOn && PartnersOf(target.Point).Contains(other.Point));

    /// <summary>The partner that keeps an output from closing, straight after a fresh read.</summary>
    internal Point? BlockerOf(Point output, TimeSpan now) => PartnersOf(output)
        .FirstOrDefault(other => IsOn(other) || now < mayCloseUntil.GetValueOrDefault(other, TimeSpan.MinValue));

    internal void NoteSent(Target target, TimeSpan mayActUntil)
    {
        if (IsClosing(target))
        {
            mayCloseUntil[target.Point] = Durations.Max(mayActUntil, mayCloseUntil.GetValueOrDefault(target.Point));
        }
    }

    /// <summary>
    /// A module acts in order, so once it has carried out a later command, no earlier one is pending.
    /// </summary>
    internal void NoteCarriedOut(Target target) => mayCloseUntil.Remove(target.Point);

    private static bool IsOn(Point output) => output.Current is { Status: Status.Good, Value.IsOn: true };

    private void Review(Sample all, Station station)
    {
        var together = sets.Select(set => Array.FindAll(set, IsOn)).FirstOrDefault(on => on.Length > 1);
        if (together is not null)
        {
            station.Report(
                $"{string.Join(" and ", together.Select(output => output.Name))} are on together, against an "
                    + "interlock. Switch one off, and check that no other master writes them and no relay is stuck.");
        }

        if (all.Status == Status.Good && IsViolated != together is not null)
        {
            IsViolated = !IsViolated;
            ViolationChanged?.Invoke();
        }
    }
}
