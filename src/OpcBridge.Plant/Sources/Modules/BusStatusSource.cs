using OpcBridge.Bus.Health;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>The folder <c>_Status</c> of a bus. Of several lines it shows the worst that is in service.</summary>
internal sealed class BusStatusSource(string bus, TimeProvider time) : PointSource($"{bus}._Status")
{
    private volatile IReadOnlyList<BusPort> ports = [];
    private volatile PointBinding[] states = [];

    private IEnumerable<BusStatus> Lines => ports.Where(port => port.IsInService).Select(port => port.Line.Status);

    /// <param name="next">None once the bus has left the file.</param>
    public void Follow(IReadOnlyList<BusPort> next)
    {
        foreach (var port in ports)
        {
            port.Line.Status.Changed -= Update;
            port.Modules.ToList().ForEach(module => module.Switch.Changed -= Update);
        }

        ports = next;
        foreach (var port in next)
        {
            port.Line.Status.Changed += Update;
            port.Modules.ToList().ForEach(module => module.Switch.Changed += Update);
        }

        if (next.Count > 0)
        {
            Update();
        }
    }

    internal override void Offer(BranchBuilder branch)
    {
        branch.Add(new PlantFolder(Path, summary: null));
        var folder = new StatusFolder(branch, "", time);
        states =
        [
            folder.AddState(
                "LastError",
                "Why the port last failed, and what to check",
                () => TypedValue.OfText(Lines.MinBy(line => line.Connected)?.LastError ?? "")),
            folder.AddState(
                "Connected",
                new PointDescription(PointType.Boolean, "Whether the port is open"),
                () => (Lines.All(line => line.Connected), Lines.Any() ? Status.Good : Status.BadOutOfService)),
            folder.AddState(
                "Overloaded",
                "Whether some module is polled less often than configured",
                () => Lines.Any(line => line.Overloaded)),
        ];
        folder.AddFigure(
            "CycleMs",
            "The mean time between two reads of the same inputs",
            () => Worst(line => line.CycleTime.TotalMilliseconds));
        folder.AddFigure(
            "Load", "The share of the time that the line is taken, in percent", () => Worst(line => line.Load * 100));

        // A line that another bus shares may have changed while the points were being added.
        Update();
    }

    private double Worst(Func<BusStatus, double> figure) => Math.Round(Lines.Select(figure).DefaultIfEmpty().Max(), 1);

    private void Update() => Array.ForEach(states, state => state.Update());
}
