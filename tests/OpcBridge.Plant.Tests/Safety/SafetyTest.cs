using OpcBridge.Core.Auditing;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Tests.Support;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.Safety;

/// <summary>A plant with one module of eight outputs, whose every move is noted.</summary>
public abstract class SafetyTest : PlantTest
{
    protected const string Model = "model: WP8028ADAM, address: 1";

    protected SafetyTest()
    {
        Module = Wire.Add(new SimulatedWp8028(Placement.Factory));
        Module.OutputsMoved += (_, after) => Moves.Add((Wire.Now, after));
    }

    protected SimulatedWp8028 Module { get; }

    protected List<(TimeSpan At, int Outputs)> Moves { get; } = [];

    protected IEnumerable<int> States => Moves.Select(move => move.Outputs);

    protected IEnumerable<string> ByRules => Store.Trail
        .Where(record => record.Kind == AuditKind.Write && record.User.Contains(':'))
        .Select(record => $"{record.Node[7..]} {record.OldValue}>{record.NewValue} {record.Result.Name()}");

    protected static TimeSpan Ms(double count) => TimeSpan.FromMilliseconds(count);

    protected static TypedValue Byte(int value) => TypedValue.OfInteger(PointType.Byte, value);

    // Simulated time must not run on while the disk takes real time.
    protected async Task RunWithDiskAsync(TimeSpan duration)
    {
        for (var end = Clock.Now + duration; Clock.Now < end; await Pulses.Saved)
        {
            Run(Ms(1));
        }
    }

    protected Task<Status> SetAsync(string output, TypedValue value) => WriteAsync($"Line1.M.DO.{output}", value);

    protected Task<Status> CallAsync(string method, params TypedValue[] arguments) =>
        Plant.Gate.CallAsync(Find<PlantCommand>($"Line1.M.DO.{method}"), arguments, Operator);

    protected Task<Status[]> SetTogetherAsync(params (string Output, bool IsOn)[] writes) => Plant.Gate.WriteAsync(
        [.. writes.Select(write => new WriteOperation(Find<PlantPoint>($"Line1.M.DO.{write.Output}"), write.IsOn))],
        Operator);
}
