using OpcBridge.Bus.Stations;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Drivers;

/// <summary>Inverts an output from a fresh read, with nothing else on the line in between.</summary>
internal sealed class ToggleJob(ModuleDriver module, Target target, CancellationToken withdraw)
    : OutputJob(module, withdraw)
{
    protected override IEnumerable<TimeSpan> Steps(StationLink link) =>
        UntilTaken(link, () => ReadFresh(link, target.Point.Group, Invert(link)));

    private IEnumerable<TimeSpan> Invert(StationLink link)
    {
        // An earlier try may have acted since, and must not be inverted in its turn.
        target.Value = target.MayBeSet ? target.Value : !target.Point.Current.Value.IsOn;

        // The module's own toggle would close an output that has dropped since the read.
        var toggle = Module.Interlocks.Covers(target.Point) ? null : Module.ToggleCommandFor(target.Point);
        foreach (var pause in CommandAlone(link, toggle ?? Module.CommandFor([target])!, target))
        {
            yield return pause;
        }
    }
}
