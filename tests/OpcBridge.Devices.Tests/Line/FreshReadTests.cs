using OpcBridge.Devices.Drivers;

namespace OpcBridge.Devices.Tests.Line;

public class FreshReadTests : RigTests
{
    private readonly SimulatedWp8028 module;
    private readonly ModuleDriver driver;
    private readonly PointGroup inputs;

    public FreshReadTests()
    {
        (module, driver) = Rig.AddWp8028(pollMs: 60_000);
        inputs = driver.Point("DI.All").Group;
        Rig.Settle();
    }

    [Fact]
    public void A_value_is_fresh_within_the_age_that_is_asked_for() =>
        Assert.Equal(
            [false, false, true, true],
            new[] { TimeSpan.Zero, Ms(1000), Ms(1300), TimeSpan.MaxValue }.Select(inputs.IsFresh));

    [Fact]
    public async Task Readers_who_wait_together_share_one_transaction()
    {
        module.Inputs = 9;

        var readers = Enumerable.Range(0, 1000).Select(_ => inputs.RefreshAsync()).ToList();
        Rig.Run(100);
        await Task.WhenAll(readers).WaitAsync(Eventually.Deadline);

        Assert.Equal(["01 02 00 00 00 08 79 CC"], Rig.Requests);
        Assert.Equal((Status.Good, 9), driver.Read("DI.All"));
    }

    [Fact]
    public async Task A_reader_waits_no_longer_than_500_ms()
    {
        var reader = inputs.RefreshAsync();

        Rig.Clock.Advance(Ms(499));
        Assert.False(reader.IsCompleted);
        Rig.Clock.Advance(Ms(1));
        await reader.WaitAsync(Eventually.Deadline);
    }

    [Fact]
    public void A_reader_does_not_wait_for_an_offline_module()
    {
        module.PowerOff();
        Rig.Run(3000);

        Assert.True(inputs.RefreshAsync().IsCompletedSuccessfully);
    }
}
