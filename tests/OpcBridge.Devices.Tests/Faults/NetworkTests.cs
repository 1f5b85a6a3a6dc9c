using System.Net;
using OpcBridge.Bus;
using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Health;
using OpcBridge.Bus.Ports;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Models;
using OpcBridge.Simulation.Hosting;

namespace OpcBridge.Devices.Tests.Faults;

/// <summary>Lines behind real loopback connections, on the real clock.</summary>
public class NetworkTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_half_open_connection_is_replaced_and_stalls_no_other_bus(bool gateway)
    {
        await using RemoteLine stalled = new(gateway), other = new(gateway);
        await stalled.WaitUntilAsync(0, Presence.Online);

        stalled.Host.GoHalfOpen();
        Assert.Equal([WriteOutcome.Confirmed], await other.Drivers[0].Write(("DO.DO1", 1)));
        await Eventually.True(() => stalled.Host.Connections == 2);
        Assert.Equal([WriteOutcome.Confirmed], await stalled.Drivers[0].Write(("DO.DO1", 1)));

        Assert.Equal((2, 1), (stalled.Host.Connections, other.Host.Connections));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task One_silent_module_does_not_cost_the_connection(bool gateway)
    {
        await using var line = new RemoteLine(gateway);
        line.Modules[0].PowerOff();

        // That is well past the five seconds after which a silent line is reconnected.
        await Eventually.True(() => line.Drivers[0].Station.Health.Timeouts >= 6);

        Assert.Equal(
            (Presence.Offline, Presence.Online),
            (line.Drivers[0].Station.Health.Presence, line.Drivers[1].Station.Health.Presence));
        Assert.Equal(1, line.Host.Connections);
    }

    private sealed class RemoteLine : IAsyncDisposable
    {
        private readonly BusLine bus;
        private readonly LineThread thread;

        public RemoteLine(bool gateway)
        {
            var (line, any) = (new SimulatedLine(TimeProvider.System), new IPEndPoint(IPAddress.Loopback, 0));
            Modules =
            [
                line.Add(new SimulatedWp8028(Placement.Factory)),
                line.Add(new SimulatedWp8028(Placement.Factory with { Address = 2 })),
            ];
            Host = gateway
                ? new ModbusGatewayHost(line, LineSettings.Default, any)
                : new SerialServerHost(line, LineSettings.Default, any);
            var port = PortSource.Tcp(Host.Port, "127.0.0.1", new Uri(Host.Port).Port) with { NeedsSilence = !gateway };
            bus = new BusLine(new BusOptions("Line1", port), TimeProvider.System, new RecordingLogger());
            var framing = gateway ? ModbusFraming.NewTcp() : ModbusFraming.Rtu;
            Drivers =
            [
                .. Modules.Select(module => ModelCatalog.Find("WP8028ADAM")!.CreateDriver(
                    bus.Add(new StationSettings("M") { Timeout = Ms(500) }),
                    new ModuleOptions(module.Placement.Address) { Framing = framing })),
            ];
            thread = new LineThread(bus, defect => Assert.Fail($"{defect}"));
            thread.Start();
        }

        public SimulatedWp8028[] Modules { get; }

        public ModuleDriver[] Drivers { get; }

        public SerialServerHost Host { get; }

        public Task WaitUntilAsync(int module, Presence presence) =>
            Eventually.True(() => Drivers[module].Station.Health.Presence == presence);

        public async ValueTask DisposeAsync()
        {
            await thread.StopAsync();
            bus.Dispose();
            Host.Dispose();
        }
    }
}
