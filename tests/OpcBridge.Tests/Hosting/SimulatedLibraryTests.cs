using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using OpcBridge.Bus;
using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Models;
using OpcBridge.Devices.Scanning;
using OpcBridge.Hosting;
using OpcBridge.Simulation.Lines;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Tests.Hosting;

public class SimulatedLibraryTests
{
    private readonly FakeTimeProvider clock = new();

    public static TheoryData<string> Models =>
        [
            .. ModelCatalog.Scannable.OfType<ListedFamily>().SelectMany(family => family.Models)
                .Select(model => model.Name),
        ];

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_model_is_played_and_served(string model)
    {
        var bus = SampleConfig.Parse(SampleConfig.With($"model: {model}, address: 7")).Buses[0];
        var port = SimulatedPort.Source(SimulatedPlant.LineFor(bus, clock), clock.Advance);
        using var line = new BusLine(new BusOptions(bus.Name, port), clock, NullLogger.Instance);
        var module = bus.Modules[0];
        var driver = module.Model.CreateDriver(line.Add(module.Station), module.Options);

        for (var end = clock.Monotonic() + TimeSpan.FromSeconds(8); clock.Monotonic() < end;)
        {
            clock.Advance(Durations.Max(line.Step() - clock.Monotonic(), TimeSpan.Zero));
        }

        Assert.Equal(model == "SunSpec" ? 4 : 0, driver.Points.Count(point => point.Current.Status != Status.Good));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_scan_gives_its_model_or_says_that_it_cannot_tell_though_it_ignores_reads_of_coils(string model)
    {
        var bus = SampleConfig.Parse(SampleConfig.With($"model: {model}, address: 7")).Buses[0];
        var wire = SimulatedPlant.LineFor(bus, clock);
        (wire.Modules[0] as SimulatedDevice)?.Intercept = (request, serve) => request.Function == 1 ? null : serve();
        wire.Modules[0].Turnaround = TimeSpan.FromMilliseconds(90);
        wire.Carried += traffic => Assert.True(traffic.Request is [(byte)'$', ..] or [_, <= 4, ..]);
        using var scanner = new Scanner(
            new LineAccess(SimulatedPort.Source(wire, clock.Advance), clock, ModelCatalog.Scannable));

        var found = Assert.Single(scanner.Scan(
            new ScanPlan(ModelCatalog.Scannable) { BaudRates = [9600], Parities = [Parity.None], Addresses = [7] }));

        var cannotTell = model.StartsWith("Waveshare", StringComparison.Ordinal);
        Assert.Equal(cannotTell ? null : model, found.Model?.Name);
        Assert.True(!cannotTell || found.Notes[0].Contains(model["Waveshare-".Length..]));
    }
}
