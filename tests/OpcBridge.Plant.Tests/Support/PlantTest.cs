using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using OpcBridge.Bus;
using OpcBridge.Bus.Connections;
using OpcBridge.Configuration;
using OpcBridge.Core.Access;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Timing;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules;
using OpcBridge.Plant.Sources.Modules.OutOfService;
using OpcBridge.Plant.Sources.Modules.Pulses;
using OpcBridge.Plant.Tests.WholePlant;
using OpcBridge.Simulation.Lines;

namespace OpcBridge.Plant.Tests.Support;

/// <summary>
/// A plant with no server, whose simulated lines the test's own thread steps on a simulated clock.
/// </summary>
public abstract class PlantTest : IAsyncDisposable
{
    protected PlantTest() => Wire = new SimulatedLine(Clock);

    protected static Caller Operator { get; } = new("ann", Role.Operator, new IPEndPoint(IPAddress.Loopback, 1));

    protected SimulatedLine Wire { get; }

    protected LivePlant Plant { get; private set; } = null!;

    protected PulseStore Pulses { get; private set; } = null!;

    protected virtual PortSource Source => SimulatedPort.Source(Wire, Clock.Advance);

    protected RecordingLogger Log { get; } = new();

    private protected List<SteppedByHand> Runners { get; } = [];

    private protected SiteClock Clock { get; } = new();

    private protected MemoryStore Store { get; } = new();

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await StopAsync();
    }

    protected virtual PortSource PortOf(BusConfig bus) => Source;

    protected void Start(string yaml, string? dataFolder = null)
    {
        var options = new PlantOptions
        {
            Pulses = Pulses = new PulseStore(dataFolder, NullLogger.Instance),
            Time = Clock,
            Logger = Log,
            PortFor = PortOf,
            OutOfService = new OutOfServiceStore(dataFolder, NullLogger.Instance),
            RunLine = (started, _) => AddRunner(started),
        };
        Plant = new LivePlant(SampleConfig.Parse(yaml), options, Store);
        _ = Plant.Start();
        Run(TimeSpan.FromSeconds(1));
    }

    protected Task StopAsync() => StepUntil(() => Plant.DisposeAsync().AsTask());

    protected Task ReloadAsync(string yaml) => StepUntil(() => Plant.ReloadAsync(SampleConfig.Parse(yaml)));

    protected string Show(string path) =>
        Find<PlantPoint>(path).Current is var (value, status, _) && status == Status.Good
            ? $"{value}"
            : $"{value} {status.Name()}";

    protected T Find<T>(string path)
        where T : PlantItem => Plant.Tree.Items.OfType<T>().Single(item => item.Path == path);

    protected IEnumerable<PlantPoint> PointsUnder(string path) =>
        Plant.Tree.Points.Where(point => point.Path.StartsWith($"{path}.", StringComparison.Ordinal));

    protected void Run(TimeSpan duration)
    {
        for (var end = Clock.Now + duration; Clock.Now < end;)
        {
            var next = end;
            foreach (var runner in Runners.ToList().Where(runner => !runner.IsStopped))
            {
                next = Durations.Min(next, runner.Step());
            }

            Clock.Advance(Durations.Max(next - Clock.Now, TimeSpan.Zero));
        }
    }

    protected Task<T> Finish<T>(Task<T> work)
    {
        Run(TimeSpan.FromSeconds(1));
        return work.WaitAsync(Eventually.Deadline);
    }

    protected async Task<Status> WriteAsync(string path, TypedValue value, Caller? caller = null) =>
        (await Plant.Gate.WriteAsync([new(Find<PlantPoint>(path), value)], caller ?? Operator))[0];

    private SteppedByHand AddRunner(BusLine line)
    {
        Runners.Add(new SteppedByHand(line));
        return Runners[^1];
    }

    // Without a synchronization context, what waits for the simulated clock goes on in the thread that advances it.
    private Task StepUntil(Func<Task> start) => Task.Run(() =>
    {
        var work = start();
        while (!work.IsCompleted)
        {
            Run(TimeSpan.FromMilliseconds(1));
            Pulses.Saved.Wait();
        }

        return work;
    });
}
