using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Scanning;

namespace OpcBridge.Devices.Commissioning;

/// <summary>
/// The steps that the procedures of all models share: finding the module, keeping off others, and checking the result.
/// </summary>
internal sealed class CommissioningSteps(
    Prober prober, CommissioningRequest request, IInstaller installer, CancellationToken stop)
{
    // A module may take five seconds to start, and the user may answer before the power is back.
    private static readonly TimeSpan StartUpTime = TimeSpan.FromSeconds(10);

    public Prober Prober => prober;

    public CommissioningRequest Request => request;

    public IInstaller Installer => installer;

    public CancellationToken Stop => stop;

    public CommissionableFamily Family { get; } =
        prober.Access.Families.OfType<CommissionableFamily>().Single(family => family.Includes(request.Model));

    /// <summary>The model as which a scan finds the module.</summary>
    public ModuleModel Model => Family.Model;

    /// <summary>The module, if it answers at any of these settings.</summary>
    /// <exception cref="CommissioningException">Something else answers first.</exception>
    public Finding? Find(params IEnumerable<CommSettings> places) => places.Select(Look)
        .FirstOrDefault(finding => finding is not null) switch
    {
        { Certainty: Certainty.Clash } clash =>
            throw new CommissioningException($"{clash}. Connect one new module at a time."),
        { } other when other.Model != Model => throw new CommissioningException(
            $"What answers at {other.At} is no {Model.Name}, but {other.Model?.Name ?? "of no known model"}. "
                + "Check --model and the addresses."),
        var found => found,
    };

    /// <summary>
    /// Has the user do something that restarts the module, and waits until it answers. Null if it does not.
    /// </summary>
    /// <param name="state">What holds if the user does not do it.</param>
    public Finding? FindAfter(string instruction, string state, params IReadOnlyList<CommSettings> places)
    {
        if (!installer.Do(instruction))
        {
            throw new CommissioningException($"Stopped. {state}");
        }

        var deadline = prober.Access.Time.Monotonic() + StartUpTime;
        Finding? found = null;
        while (found is null && prober.Access.Time.Monotonic() < deadline)
        {
            found = Find(places);
        }

        return found;
    }

    /// <summary>
    /// Has the user restart a module that was given the wanted settings, and waits until it answers with them.
    /// </summary>
    public Finding? FindAfterRestart(string instruction = "Switch the module off and on.") => FindAfter(
        instruction,
        "The settings were sent, but are not verified. "
            + $"{instruction} Then verify them with the same command{(request.IsLost ? ", without --lost" : "")}.",
        request.To);

    /// <summary>
    /// Moves a module that takes its settings while it runs, and has it restarted only if it must be.
    /// </summary>
    public Finding? Move(Finding found)
    {
        RequireFreeAddress(found.At, found.At.Line);
        DriverMove.Run(this, found);
        return Find(request.To) ?? FindAfterRestart();
    }

    /// <summary>
    /// Makes sure that no other module has the wanted address, at the wanted line settings or at these.
    /// </summary>
    /// <param name="own">Where the module itself answers, if anywhere.</param>
    public void RequireFreeAddress(CommSettings? own, params IEnumerable<LineSettings> lines)
    {
        // A receiver may ignore parity, so only the baud rate tells the module from another at its address.
        var places = lines.Append(request.To.Line).Distinct()
            .SelectMany(line => (request.To with { Line = line }).InEach([request.To.Protocol]))
            .Where(place => own is null || (place.Address, place.Dialect, place.Line.BaudRate)
                != (own.Address, own.Dialect, own.Line.BaudRate));
        if (places.Select(place => Look(place) ?? Look(place))
            .FirstOrDefault(finding => finding is not null) is { } other)
        {
            throw new CommissioningException($"Address {request.To.Address} is taken: {other}. Nothing was changed.");
        }
    }

    /// <exception cref="CommissioningException">The port cannot take the line settings that a step needs.</exception>
    public void RequireReach(CommSettings place, string step)
    {
        var isFixedElsewhere = prober.Access.Port.IsRemote
            && place.Line with { StopBits = 1 } != request.From.Line with { StopBits = 1 };
        if (isFixedElsewhere || !prober.Access.Protocols.Contains(place.Protocol))
        {
            throw new CommissioningException(
                $"{step} puts the module at {place}, which {prober.Access.Port.Name} cannot reach. Use a serial port.");
        }
    }

    /// <summary>Whether the module answers where it is wanted, and will stay there as far as it can say.</summary>
    public bool IsInPlace(Finding found) =>
        found.At with { Line = found.At.Line with { StopBits = request.To.Line.StopBits } } == request.To
            && (found.Stored ?? request.To) == request.To;

    private Finding? Look(CommSettings place)
    {
        stop.ThrowIfCancellationRequested();
        return prober.Look(place);
    }
}
