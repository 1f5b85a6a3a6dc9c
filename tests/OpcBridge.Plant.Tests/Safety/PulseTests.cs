using Microsoft.Extensions.Logging.Abstractions;
using OpcBridge.Core.Statuses;
using OpcBridge.Plant.Sources.Modules.Pulses;
using OpcBridge.Simulation.Lines;

namespace OpcBridge.Plant.Tests.Safety;

public sealed class PulseTests : SafetyTest, IDisposable
{
    private const string Port = "port: 'rtu-tcp://127.0.0.1:4001'";
    private static readonly string Config = SampleConfig.With(Model, Port);

    private readonly TemporaryFolder folder = new();

    private static string Fixture =>
        File.ReadAllText(Repository.PathOf("tests/OpcBridge.Plant.Tests/Safety/Version1/pulses.json"));

    [Theory]
    [InlineData(200u)]
    [InlineData(3_600_000u)]
    public async Task A_pulse_lasts_its_length_through_a_reload(uint ms)
    {
        Start(Config);
        var pulse = CallAsync("Pulse", Byte(3), ms);

        Run(Ms(120));
        Assert.Equal(Status.Good, await pulse);
        await ReloadAsync(Config.Replace("name: M", "name: Renamed, pollMs: 5000"));
        Run(Ms(ms + 1000));

        Assert.Equal([0b100, 0], States);
        Assert.InRange(Moves[1].At - Moves[0].At, Ms(ms - 5), Ms(ms + 50));
        Assert.Equal(["Line1.Renamed.DO.DO3 true>false Good"], ByRules);
    }

    [Fact]
    public async Task A_pulse_is_refused_outside_its_limits_and_on_an_output_that_is_on()
    {
        Start(Config);
        Module.ForceOutputs(1);

        var results = await Finish(Task.WhenAll(
            CallAsync("Pulse", Byte(2), 9u),
            CallAsync("Pulse", Byte(2), 3_600_001u),
            CallAsync("Pulse", Byte(9), 50u),
            CallAsync("Pulse", Byte(1), 50u)));

        Assert.Equal(
            [Status.BadOutOfRange, Status.BadOutOfRange, Status.BadOutOfRange, Status.BadInvalidState], results);
        Assert.Equal([1], States);
    }

    [Fact]
    public async Task A_pulse_that_is_shorter_than_its_relay_is_slow_is_still_confirmed()
    {
        Start(Config);
        Module.OutputDelay = Ms(70);

        Assert.Equal(Status.Good, await Finish(CallAsync("Pulse", Byte(1), 10u)));
        Assert.Equal([1, 0], States);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 0)]
    public async Task Only_a_later_write_that_is_confirmed_cancels_the_end(bool isLost, int outputs)
    {
        Start(Config);
        await Finish(CallAsync("Pulse", Byte(1), 3000u));
        Wire.Faults = _ => isLost ? Fault.LostRequest : null;
        var write = SetAsync("DO1", true);
        Run(Ms(5000));

        Wire.Faults = null;
        Run(Ms(5000));

        Assert.Equal((!isLost, outputs), (await write == Status.Good, Module.Outputs));
        Assert.Empty(Plant.Pulses.Running);
    }

    [Fact]
    public async Task A_start_whose_replies_are_lost_is_ended_all_the_same()
    {
        Start(Config);
        Wire.Faults = request => request[1] == 0x05 || Module.Outputs != 0 ? Fault.LostReply : null;
        var pulse = CallAsync("Pulse", Byte(1), 100u);

        Run(Ms(9000));

        Assert.Equal(Status.BadTimeout, await pulse);
        Assert.Equal([1, 0], States);
    }

    [Theory]
    [InlineData("name: M")]
    [InlineData("name: M, pollMs: 5000")]
    public async Task A_start_that_acts_after_its_end_is_ended_again_also_after_a_reload(string edited)
    {
        Start(Config);
        Module.StuckOutputs = 1;
        Assert.True((await Finish(CallAsync("Pulse", Byte(1), 50u))).IsBad());
        await ReloadAsync(Config.Replace("name: M", edited));
        Run(Ms(500));

        Module.StuckOutputs = 0;
        Module.ForceOutputs(1);
        Run(Ms(3000));

        Assert.Equal([1, 0], States);
        Assert.Empty(Plant.Pulses.Running);
    }

    [Fact]
    public void So_is_one_that_left_just_before_a_kill()
    {
        folder.Write("pulses.json", Fixture);
        Start(Config, folder.PathOf(""));

        Module.ForceOutputs(0b100);
        Run(Ms(3000));

        Assert.Equal([0b100, 0], States);
    }

    [Fact]
    public async Task The_repeated_end_of_an_earlier_pulse_does_not_cancel_the_end_of_the_next()
    {
        Start(Config);
        for (var pauseMs = 0; pauseMs < 300; pauseMs += 4)
        {
            Module.StuckOutputs = 1;
            var failed = CallAsync("Pulse", Byte(1), 50u);
            Run(Ms(400 + pauseMs));
            Assert.True((await failed).IsBad());

            Module.StuckOutputs = 0;
            var next = CallAsync("Pulse", Byte(1), 1000u);
            Run(Ms(4000));

            Assert.Equal((Status.Good, 0), (await next, Module.Outputs));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_stop_and_a_reload_that_loses_the_module_end_it_at_once(bool isReload)
    {
        Start(Config);
        await Finish(CallAsync("Pulse", Byte(1), 60_000u));

        await (isReload ? ReloadAsync(Config.Replace("address: 1", "address: 2")) : StopAsync());

        Assert.Equal([1, 0], States);
    }

    [Fact]
    public async Task The_end_is_on_the_disk_before_the_start_is_sent_and_gone_before_a_later_write_is_answered()
    {
        Start(Config, folder.PathOf("data"));
        string? stored = null;
        Wire.Carried += traffic => stored ??= traffic.Request[1] == 0x05
            ? File.ReadAllText(folder.PathOf("data/pulses.json"))
            : null;

        await WithDiskAsync(CallAsync("Pulse", Byte(3), 3_600_000u));
        await WithDiskAsync(SetAsync("DO3", true));

        Assert.Equal(Fixture.ReplaceLineEndings(), stored);
        Assert.Empty(new PulseStore(folder.PathOf("data"), NullLogger.Instance).Pulses);
    }

    [Fact]
    public async Task What_a_kill_has_left_of_an_earlier_save_is_deleted()
    {
        var (old, recent) = (folder.Write(".a.opcbridge-draft", ""), folder.Write(".b.opcbridge-draft", ""));
        File.SetLastWriteTimeUtc(old, DateTime.UtcNow.AddDays(-1));
        Start(Config, folder.PathOf(""));

        await WithDiskAsync(CallAsync("Pulse", Byte(1), 100u));

        Assert.Equal((false, true), (File.Exists(old), File.Exists(recent)));
    }

    [Fact]
    public async Task A_pulse_that_cannot_be_stored_is_refused()
    {
        Start(Config, folder.Write("not-a-folder", ""));

        Assert.Equal(Status.BadResourceUnavailable, await WithDiskAsync(CallAsync("Pulse", Byte(1), 100u)));
        Assert.Empty(States);
    }

    [Theory]
    [InlineData("name: M", "name: M", 0b001, 0)]
    [InlineData("name: M", "name: Renamed", 0b001, 0)]
    [InlineData("4001", "4002", 0b001, 0)]
    [InlineData("WP8028ADAM", "SPD3840, relayRead: standard", 0b101, 0)]
    [InlineData("M, model: WP8028ADAM, address: 1", "Other, model: WP8028ADAM, address: 2", 0b101, 1)]
    public async Task After_a_kill_the_end_goes_to_its_own_module_and_no_other(
        string old, string edited, int outputs, int owed)
    {
        Module.ForceOutputs(0b101);
        folder.Write("pulses.json", Fixture);

        Start(Config.Replace(old, edited), folder.PathOf(""));
        await StopAsync();

        Assert.Equal(
            (outputs, owed), (Module.Outputs, new PulseStore(folder.PathOf(""), NullLogger.Instance).Pulses.Count));
        Assert.Single(ByRules);
    }

    public void Dispose() => folder.Dispose();

    private async Task<Status> WithDiskAsync(Task<Status> work)
    {
        await RunWithDiskAsync(Ms(1000));
        return await work;
    }
}
