using OpcBridge.Bus.Connections;
using OpcBridge.Configuration;
using OpcBridge.Plant.Tests.Safety;
using OpcBridge.Simulation.Lines;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.Reloading;

/// <summary>One edit of two buses, of which the second is slow to take it.</summary>
public sealed class TwoLineTests : SafetyTest
{
    private const string Watchdog =
        "\nwatchdogs: [{ name: Plc, timeoutMs: 2000, outputs: { Line1.M.DO.DO2: true } }]";

    private readonly TaskCompletionSource slowStep = new();
    private readonly SimulatedLine otherWire;

    public TwoLineTests()
    {
        otherWire = new SimulatedLine(Clock);
        otherWire.Add(new SimulatedWp8028(Placement.Factory with { Address = 2 }));
    }

    [Theory]
    [InlineData("port: COM")]
    [InlineData("port: COM1")]
    public async Task A_pulse_and_a_safe_value_leave_on_time_also_if_both_buses_change_their_ports(string ports)
    {
        Start(Config(pollMs: 500));
        await WriteAsync("_Watchdogs.Plc.Heartbeat", 1u);
        var timeout = Clock.Now + Ms(2000);
        await Finish(CallAsync("Pulse", Byte(1), 1500u));
        Runners[1].Stall = slowStep.Task;

        var reload = Plant.ReloadAsync(SampleConfig.Parse(Config(pollMs: 600).Replace("port: COM", ports)));
        Run(Ms(5000));

        Assert.False(reload.IsCompleted);
        Assert.Equal([0b01, 0b00, 0b10], States);
        Assert.InRange(Moves[1].At - Moves[0].At, Ms(1495), Ms(1550));
        Assert.InRange(Moves[2].At - timeout, Ms(0), Ms(50));
        slowStep.SetResult();
        await reload;
    }

    [Fact]
    public async Task A_module_that_changes_its_port_joins_the_new_line_only_when_it_has_left_the_old()
    {
        Start(Config(pollMs: 500));
        await Finish(CallAsync("Pulse", Byte(1), 4000u));
        Runners[0].Stall = slowStep.Task;

        var reload = Plant.ReloadAsync(SampleConfig.Parse(Config(pollMs: 500).Replace("COM3", "COM5")));
        Run(Ms(500));
        Assert.Equal(2, Runners.Count);
        slowStep.SetResult();
        await reload;
        Run(Ms(5000));

        Assert.Equal([true, false, false], Runners.Select(runner => runner.IsStopped));
        Assert.InRange(Moves[1].At - Moves[0].At, Ms(3995), Ms(4050));
    }

    [Fact]
    public async Task Buses_that_swap_their_ports_end_their_pulses_first()
    {
        Start(Config(pollMs: 500));
        await Finish(CallAsync("Pulse", Byte(1), 60_000u));
        var swapped = Config(pollMs: 500).Replace("1, port: COM3", "1, port: COM4")
            .Replace("2, port: COM4", "2, port: COM3");

        await ReloadAsync(swapped);

        Assert.Equal([1, 0], States);
    }

    protected override PortSource PortOf(BusConfig bus) =>
        bus.Name == "Line1" ? Source : SimulatedPort.Source(otherWire, Clock.Advance);

    private static string Config(int pollMs) => $$"""
        buses:
          - { name: Line1, port: COM3, modules: [{ name: M, {{Model}}, pollMs: {{pollMs}} }] }
          - { name: Line2, port: COM4, modules: [{ name: N, model: WP8028ADAM, address: 2, pollMs: {{pollMs}} }] }
        """ + Watchdog;
}
