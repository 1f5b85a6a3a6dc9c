using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.Library;

public sealed class AdamTests : LibraryTest
{
    private const string Guarded =
        "ADAM-4055, pollMs: 60000, outputPollMs: 60000, hostWatchdog: { timeoutMs: 2000, outputs: 0x81 }";

    [Theory]
    [InlineData("4050", "!112200", "DO.All DI.All DO.DO4 DI.DI5", "17, 34, true, true")]
    [InlineData("4051", "!BEDE00", "DI.All DI.DI15 DI.DI0", "48862, true, false")]
    [InlineData("4060", "!050000", "DO.All DO.DO0", "5, true")]
    public void The_terminals_are_as_the_manual_prints_them(string name, string reply, string paths, string values)
    {
        Serve($"ADAM-{name}", new PrintedModule(0x33)
        {
            Replies = { ["$33M"] = $"!33{name}", ["$332"] = "!33400600", ["$336"] = reply },
        });

        Assert.Equal(values, ValuesOf(paths));
    }

    [Theory]
    [InlineData("4050", "checksum: true")]
    [InlineData("4055", "protocol: ascii")]
    [InlineData("4055", "protocol: modbus")]
    [InlineData("4060", "protocol: ascii")]
    [InlineData("4068", "protocol: modbus")]
    [InlineData("4069", "protocol: ascii")]
    public async Task Outputs_are_set_by_one_and_by_all(string name, string keys)
    {
        var module = Serve(
            $"ADAM-{name}, {keys}",
            new SimulatedAdam(Placement.Factory, name) { IsModbus = keys.EndsWith('s'), HasChecksum = keys[0] == 'c' });

        Assert.Equal(Status.Good, await SetAsync("DO.All", TypedValue.OfInteger(PointType.Byte, 9)));
        Assert.Equal(Status.Good, await SetAsync("DO.DO2", true));
        Assert.Equal(13, module.Outputs);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(3)]
    public async Task A_module_that_returns_as_another_model_is_never_good_and_gets_no_command(double outage)
    {
        Serve("ADAM-4055", new SimulatedAdam(Placement.Factory, "4055")).PowerOff();
        Run(Seconds(outage));
        var (other, seen) = (Wire.Add(new SimulatedAdam(Placement.Factory, "4068")), new HashSet<string>());

        other.ForceOutputs(2);
        var early = WriteAsync("Line1.M.DO.DO1", false);
        for (var i = 0; i < 1500; i++)
        {
            Run(Seconds(0.01));
            seen.Add(ValuesOf("DO.All"));
        }

        Assert.DoesNotContain("2", seen);
        Assert.True((await early).IsBad());
        Assert.Equal((Status.BadConfigurationError, 2), (await SetAsync("DO.DO0", true), other.Outputs));
        Assert.Equal("Bad_ConfigurationError", ValuesOf("DO.All"));
        Assert.Contains("'4068', not '4055'", ValuesOf("_Status.LastError"));
    }

    [Fact]
    public void Analog_inputs_are_as_the_manual_prints_them()
    {
        Serve("ADAM-4017", new PrintedModule(0x21)
        {
            Replies =
            {
                ["$21M"] = "!214017", ["$212"] = "!21090600", ["$216"] = "!217F",
                ["#21"] = ">+1.4567+7.2567-5.0000+07.100+7.4712+7.2555+7.1234+7.5678",
            },
        });

        Assert.Equal(
            "1.4567, 7.2567 Uncertain_EngineeringUnitsExceeded, -5 Uncertain_EngineeringUnitsExceeded, "
                + "Bad_DeviceFailure, Bad_ConfigurationError",
            ValuesOf("AI.AI0 AI.AI1 AI.AI2 AI.AI3 AI.AI7"));
    }

    [Fact]
    public void Each_input_of_a_4017_plus_follows_its_own_range()
    {
        var module = new SimulatedAdam(Placement.Factory, "4017P");
        (module.Ranges[3], module.Ranges[5]) = (0x07, 0x07);

        Serve("ADAM-4017+", module);

        Assert.Equal("2.5, Bad_DeviceFailure, 5.5", ValuesOf("AI.AI2 AI.AI3 AI.AI5"));
        Assert.Equal(new Scale(4, 20, "mA"), Find<PlantPoint>("Line1.M.AI.AI5").Description.Scale);
    }

    [Fact]
    public async Task An_analog_output_is_written_in_the_unit_of_its_range()
    {
        var module = new SimulatedAdam(Placement.Factory with { Address = 2 }, "4024");
        module.Ranges[2] = 0x31;
        Serve("ADAM-4024", module);

        Assert.Equal(Status.Good, await SetAsync("AO.AO1.Signal", -3.454f));
        Assert.Equal(Status.Good, await SetAsync("AO.AO2", 21.6f));

        Assert.Contains([.. "#02C1-03.454\r"u8], Requests);
        Assert.Contains([.. "#02C2+07.456\r"u8], Requests);

        module.Ranges[2] = 0x32;
        Assert.Equal(Status.BadInvalidState, await SetAsync("AO.AO2.Signal", 8f));
    }

    [Fact]
    public async Task A_host_watchdog_is_armed_once_is_fed_and_acts_when_the_bridge_is_gone()
    {
        var module = Serve(Guarded, new SimulatedAdam(Placement.Factory, "4055"));
        await SetAsync("DO.DO3", true);
        Run(Seconds(120));
        var losses = 2;
        Wire.Faults = _ => losses-- > 0 ? Simulation.Lines.Fault.LostRequest : null;
        Run(Seconds(10));
        Assert.Equal((8, 1), (module.Outputs, module.WatchdogWrites));
        Assert.Contains([.. "$01X0001481\r"u8], Requests);

        Wire.Faults = _ => Simulation.Lines.Fault.LostRequest;
        Run(Seconds(2.1));
        Wire.Act(() => Assert.Equal(0x81, module.Outputs));

        Wire.Faults = null;
        Run(Seconds(45));
        Assert.Equal(("129", 2), (ValuesOf("DO.All"), module.WatchdogWrites));
        Assert.Contains("has tripped", ValuesOf("_Status.LastError"));
    }

    [Fact]
    public async Task A_host_watchdog_is_fed_out_of_service_also_by_a_new_driver()
    {
        var module = Serve(Guarded, new SimulatedAdam(Placement.Factory, "4055"));
        await SetAsync("DO.DO3", true);

        await ReloadAsync(SampleConfig.With($"model: {Guarded}, address: 1, enabled: false"));
        Run(Seconds(60));
        await ReloadAsync(SampleConfig.With($"model: {Guarded}, address: 1, enabled: false, holdMs: 1000"));
        Run(Seconds(60));
        await ReloadAsync(SampleConfig.With($"model: {Guarded}, address: 1, holdMs: 1000"));
        Run(Seconds(5));

        Assert.Equal(("8", 1), (ValuesOf("DO.All"), module.WatchdogWrites));
    }

    [Fact]
    public async Task A_host_watchdog_is_fed_while_all_neighbours_die()
    {
        var modules = Enumerable.Range(1, 8)
            .Select(address => Wire.Add(new SimulatedAdam(Placement.Factory with { Address = (byte)address }, "4055")))
            .ToList();
        Start(SampleConfig.With($"model: {Guarded}, address: 1" + string.Concat(
            Enumerable.Range(2, 7).Select(n => $" }}, {{ name: N{n}, model: ADAM-4055, address: {n}"))));
        Run(Seconds(8));
        await SetAsync("DO.DO3", true);

        modules[1..].ForEach(neighbour => neighbour.PowerOff());
        Run(Seconds(120));

        Assert.Equal((8, 1), (modules[0].Outputs, modules[0].WatchdogWrites));
    }

    [Fact]
    public void A_module_that_does_not_take_its_watchdog_says_so()
    {
        Serve(Guarded, new PrintedModule(1)
        {
            Replies =
            {
                ["$01M"] = "!014055", ["$012"] = "!01400600", ["$016"] = "!000000", ["$01X1"] = "!00000000",
                ["$01X000140081"] = ">", ["$01X2"] = "!00",
            },
        });

        Assert.Equal("Bad_ConfigurationError", ValuesOf("DO.All"));
        Assert.Contains("stays at 00000000, not 00140081", ValuesOf("_Status.LastError"));
    }
}
