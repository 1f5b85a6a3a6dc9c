using Microsoft.Extensions.Logging.Abstractions;
using OpcBridge.Bus;
using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Models;

namespace OpcBridge.Devices.Tests.Line;

public class AllocationTests
{
    [Fact]
    public void A_steady_poll_cycle_allocates_nothing()
    {
        // The simulator allocates, so the replies are recorded from it and played back.
        (string Model, SimulatedModule Module, Protocol Protocol)[] modules =
        [
            ("SPD3840", new SimulatedSpd3(Placement.Factory), Protocol.Modbus),
            ("WP8028ADAM", new SimulatedWp8028(Placement.Factory with { Address = 2 }), Protocol.Modbus),
            ("WJ70", new SimulatedWj70(Placement.Factory with { Address = 3 }), Protocol.Ascii),
            ("XP3018-2A2K4M1", new SimulatedXp3018(Placement.Factory with { Address = 4 }), Protocol.Modbus),
        ];
        using var rig = new Rig();
        Array.ForEach(modules, module => rig.Add(module.Model, module.Module));
        rig.Run(2000);
        rig.Dispose();
        using var port = new Playback(rig.Traffic!, rig.Clock);
        using var bus = new BusLine(
            new BusOptions("Line1", new PortSource("playback", _ => port)), rig.Clock, NullLogger.Instance);
        var drivers = Array.ConvertAll(modules, module => ModelCatalog.Find(module.Model)!.CreateDriver(
            bus.Add(new StationSettings("M")),
            new ModuleOptions(module.Module.Placement.Address) { Protocol = module.Protocol }));

        AllocatedByTenThousandSteps(bus);

        Assert.Equal(0, AllocatedByTenThousandSteps(bus));
        Assert.All(
            drivers,
            driver => Assert.InRange(driver.Station.Health.Requests - driver.Station.Health.Timeouts, 4000u, 6000u));
    }

    private static long AllocatedByTenThousandSteps(BusLine bus)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var step = 0; step < 10_000; step++)
        {
            bus.Step();
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private sealed class Playback(List<Traffic> recorded, SteppableClock clock) : IPort
    {
        private byte[] reply = [];

        public void Write(ReadOnlySpan<byte> bytes)
        {
            foreach (var traffic in recorded)
            {
                reply = bytes.SequenceEqual(traffic.Request) ? traffic.Reply! : reply;
            }
        }

        public int Read(Span<byte> buffer, TimeSpan timeout)
        {
            clock.Advance(reply.Length > 0 ? Ms(20) : Durations.Max(timeout, TimeSpan.Zero));
            reply.CopyTo(buffer);
            (var count, reply) = (reply.Length, []);
            return count;
        }

        public void Configure(LineSettings settings) => throw new NotSupportedException();

        public void DiscardUnsent() => throw new NotSupportedException();

        public void Dispose() => reply = [];
    }
}
