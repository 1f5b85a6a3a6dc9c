using System.Collections.Concurrent;
using System.Net;
using OpcBridge.Configuration;
using OpcBridge.Core.Access;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules;
using OpcBridge.Simulation.Lines;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.Reloading;

/// <summary>Real threads on the real clock: a line, a watchdog that trips and clears, clients, and reloads.</summary>
public sealed class RaceTests : IAsyncDisposable
{
    private const int Rounds = 12;
    private const int Guarded = 0b001;
    private const int Partners = 0b110;

    private static readonly Caller Plc = new("plc", Role.Operator, new IPEndPoint(IPAddress.Loopback, 1));

    private readonly SimulatedLine wire = new(TimeProvider.System) { EnforcesSilence = false };
    private readonly ConcurrentQueue<int> states = new();
    private readonly SimulatedWp8028 module;
    private readonly LivePlant plant;
    private int reloads;

    public RaceTests()
    {
        module = wire.Add(new SimulatedWp8028(new(1, new(38_400))) { Turnaround = TimeSpan.Zero });
        module.OutputsMoved += (_, after) => states.Enqueue(after);
        plant = new LivePlant(Config(), new PlantOptions { PortFor = _ => SimulatedPort.InRealTime(wire) });
    }

    [Fact]
    public async Task No_write_gets_past_a_trip_or_an_interlock_while_the_driver_is_replaced_again_and_again()
    {
        using var ending = new CancellationTokenSource();
        var defect = plant.Start();
        var others = Task.WhenAll(
            RepeatAsync(ReloadAsync, ending.Token),
            RepeatAsync(() => WriteAsync("L.M.DO.DO1", true), ending.Token),
            RepeatAsync(() => SwitchOnAndOffAsync("L.M.DO.DO2"), ending.Token),
            RepeatAsync(() => SwitchOnAndOffAsync("L.M.DO.DO3"), ending.Token));

        try
        {
            await TripAndClearAsync();
        }
        finally
        {
            await ending.CancelAsync();
            await others.WaitAsync(Eventually.Deadline);
        }

        Assert.False(defect.IsCompleted);
        Assert.DoesNotContain(states, outputs => (outputs & Partners) == Partners);
    }

    public ValueTask DisposeAsync() => plant.DisposeAsync();

    private static async Task RepeatAsync(Func<Task> work, CancellationToken ending)
    {
        while (!ending.IsCancellationRequested)
        {
            await Task.Run(work, CancellationToken.None);
            await Task.Delay(Random.Shared.Next(5), CancellationToken.None);
        }
    }

    private async Task TripAndClearAsync()
    {
        var beats = 0u;
        for (var round = 0; round < Rounds; round++)
        {
            await Eventually.True(async () =>
            {
                await WriteAsync("_Watchdogs.Plc.Heartbeat", ++beats);
                return (module.Outputs & Guarded) != 0;
            });
            await Eventually.True(() => Find("_Watchdogs.Plc.Safe").Current.Value.IsOn);
            var safeFrom = states.Count;
            var reloadsWhenSafe = Volatile.Read(ref reloads);

            await Eventually.True(() => Volatile.Read(ref reloads) >= reloadsWhenSafe + 3);

            Assert.Equal(0, module.Outputs & Guarded);
            Assert.DoesNotContain(states.Skip(safeFrom), outputs => (outputs & Guarded) != 0);
        }
    }

    private async Task ReloadAsync()
    {
        Interlocked.Increment(ref reloads);
        await plant.ReloadAsync(Config());
        await Task.Delay(Random.Shared.Next(60));
    }

    private async Task SwitchOnAndOffAsync(string path)
    {
        await WriteAsync(path, true);
        await WriteAsync(path, false);
    }

    private BridgeConfig Config() => SampleConfig.Parse($$"""
        buses:
          - { name: L, port: COM3, baud: 38400, timeoutMs: 5000, settleMs: 10, pollMs: {{100 + (reloads % 2)}},
              modules: [{ name: M, model: WP8028ADAM, address: 1, interlocks: [[DO2, DO3]] }] }
        watchdogs: [{ name: Plc, timeoutMs: 100, outputs: { L.M.DO.DO1: false } }]
        """);

    private PlantPoint Find(string path) => plant.Tree.Points.First(point => point.Path == path);

    private async Task<Status> WriteAsync(string path, TypedValue value) =>
        (await plant.Gate.WriteAsync([new(Find(path), value)], Plc))[0];
}
