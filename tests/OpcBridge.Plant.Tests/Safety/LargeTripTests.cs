using OpcBridge.Plant.Tests.Support;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.Safety;

public sealed class LargeTripTests : SafetyTest
{
    private const int Outputs = 4096;

    private TimeSpan lastWriteAt;

    public LargeTripTests()
    {
        var device = Wire.Add(new SimulatedDevice(new(2, new(115_200))));
        device.Set(3, 0, Enumerable.Repeat(1, Outputs));
        device.Written += (_, _, _) => lastWriteAt = Wire.Now;
        var all = Enumerable.Range(0, Outputs).ToList();
        Start($$"""
            buses:
              - { name: Line1, port: COM3, modules: [{ name: M, {{Model}} },
                  { name: Big, model: modbus, address: 2, baud: 115200, pollMs: 10000, tags: [
                    { group: G, table: holding, writable: true, tags: [
                      {{string.Join(", ", all.Select(i => $"{{ name: T{i}, offset: {i} }}"))}} ] }] }] }
            watchdogs:
              - { name: Plc, timeoutMs: 5000,
                  outputs: { {{string.Join(", ", all.Select(i => $"Line1.Big.G.T{i}: 0"))}} } }
            """);
    }

    [Fact]
    public async Task The_end_of_a_pulse_waits_only_for_the_first_second_of_a_trip()
    {
        await WriteAsync("_Watchdogs.Plc.Heartbeat", 1u);
        await Finish(CallAsync("Pulse", Byte(1), 5500u));

        Run(Ms(10_000));

        Assert.Equal([1, 0], States);
        Assert.InRange(Moves[1].At - Moves[0].At, Ms(5500), Ms(6500));
    }

    [Fact]
    public async Task A_trip_of_the_most_outputs_keeps_its_printed_bound_and_leaves_the_neighbour_good()
    {
        var bound = Plant.ForecastOutputs().First(output => output.Module == "Line1.Big").SafeDelay;
        await WriteAsync("_Watchdogs.Plc.Heartbeat", 1u);
        var timeout = Clock.Now + Ms(5000);
        var samples = new SampleLog(PointsUnder("Line1.M"));

        Run(TimeSpan.FromMinutes(4));

        Assert.Empty(samples);
        Assert.Equal("true", Show("_Watchdogs.Plc.Safe"));
        Assert.InRange(lastWriteAt - timeout, TimeSpan.FromMinutes(1), bound);
    }
}
