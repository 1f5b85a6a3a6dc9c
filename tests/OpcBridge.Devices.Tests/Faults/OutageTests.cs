using OpcBridge.Bus.Ports;
using OpcBridge.Devices.Drivers;

namespace OpcBridge.Devices.Tests.Faults;

public class OutageTests : RigTests
{
    [Fact]
    public async Task An_unplugged_adapter_drops_quality_at_once_and_is_reopened()
    {
        var (module, driver) = Rig.AddWp8028();
        Rig.Settle();
        var waiting = driver.Write(("DO.DO1", 1));

        Rig.Line.Adapter.IsUnplugged = true;
        Assert.Equal([WriteOutcome.NotSent], await Rig.Finish(driver, waiting));
        Assert.Equal(
            (false, Status.UncertainNoCommunicationLastUsableValue),
            (Rig.Bus.Status.Connected, driver.Read("DI.All").Status));
        Rig.Run(60_000);
        Rig.Line.Adapter.IsUnplugged = false;

        Assert.InRange(Rig.RunUntil(() => driver.Read("DI.All").Status == Status.Good), TimeSpan.Zero, Ms(1300));
        Rig.Run(1000);
        Assert.Equal(0, module.Outputs);
        Assert.Contains("unplugged", Assert.Single(Rig.Warnings));
    }

    [Theory]
    [InlineData(Rs485Mode.Off, Status.BadNoCommunication)]
    [InlineData(Rs485Mode.RtsHigh, Status.Good)]
    public void An_adapter_that_needs_rts_works_with_the_setting(Rs485Mode mode, Status status)
    {
        using var rig = new Rig(rs485: mode);
        rig.Line.Adapter.NeedsRts = true;
        var (_, driver) = rig.AddWp8028();

        rig.Run(2000);

        Assert.Equal(status, driver.Read("DI.All").Status);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(30_000)]
    public void A_module_that_lost_power_has_its_outputs_read_at_once(int outageMs)
    {
        var module = new SimulatedWp8028(Placement.Factory);
        var driver = Rig.Add("WP8028ADAM", module, new ModuleOptions(0) { OutputInterval = TimeSpan.FromHours(1) });
        module.ForceOutputs(0xFF);
        Rig.Settle();

        module.PowerOff();
        Rig.Run(outageMs);
        module.PowerOn();
        Rig.RunUntil(() => Rig.Traffic![^1].Reply is not null);
        Rig.Run(150);

        Assert.Equal((Status.Good, 0), driver.Read("DO.All"));
    }

    [Fact]
    public void Two_dead_modules_of_eight_leave_the_line_nine_tenths_of_its_reads()
    {
        var modules = Enumerable.Range(1, 8)
            .Select(address => Rig.AddWp8028((byte)address, pollMs: 0, baud: 38400).Module).ToList();
        var healthy = InputReadsInAMinute();

        modules[2].PowerOff();
        modules[5].PowerOff();
        Rig.Run(5000);

        Assert.InRange(InputReadsInAMinute(), healthy * 0.9, healthy);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(12)]
    public void A_returning_module_is_noticed_within_ten_seconds(int dead)
    {
        var all = Enumerable.Range(1, 16).Select(address => Rig.AddWp8028((byte)address, pollMs: 0, baud: 38400))
            .ToList();
        all.Take(dead).ToList().ForEach(pair => pair.Module.PowerOff());

        for (var trial = 0; trial < 12; trial++)
        {
            all[0].Module.PowerOff();
            Rig.Run(30_000 + (trial * 770));
            all[0].Module.PowerOn();

            Assert.InRange(Rig.RunUntil(() => all[0].Driver.Read("DI.All").Status == Status.Good), Ms(1), Ms(10_000));
        }
    }

    private double InputReadsInAMinute()
    {
        Rig.Settle();
        Rig.Run(60_000);
        return Rig.Traffic!.Count(traffic => traffic is { Request: [_, 0x02, ..], Reply: not null });
    }
}
