using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Analog;

/// <summary>
/// Writes an analog output in mA or V. The output's type is read first, since an old one would give a wrong signal.
/// </summary>
internal sealed class SignalJob(
    ModuleDriver module, AnalogOutput output, PointGroup outputType, Target signal, CancellationToken withdraw)
    : OutputJob(module, withdraw)
{
    protected override IEnumerable<TimeSpan> Steps(StationLink link)
    {
        var shownUnit = signal.Point.Current.Status == Status.Good ? signal.Point.Scale!.Unit : null;
        return UntilTaken(link, () => ReadFresh(link, outputType, Write(link, shownUnit)));
    }

    private IEnumerable<TimeSpan> Write(StationLink link, string? shownUnit)
    {
        // Who has asked for 8 mA must not get 8 V.
        if (shownUnit is not null && shownUnit != signal.Point.Scale!.Unit)
        {
            signal.Outcome = WriteOutcome.NotPossibleNow;
            yield break;
        }

        if (output.InPercent(signal.Value) is not { } targets)
        {
            signal.Outcome = WriteOutcome.OutOfRange;
            yield break;
        }

        targets[0].Origin = signal;
        foreach (var pause in CommandAlone(link, Module.CommandFor(targets)!, targets[0]))
        {
            yield return pause;
        }

        signal.Outcome = targets[0].Outcome;
    }
}
