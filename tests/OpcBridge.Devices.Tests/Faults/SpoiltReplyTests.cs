using OpcBridge.Bus.Health;

namespace OpcBridge.Devices.Tests.Faults;

public class SpoiltReplyTests : RigTests
{
    [Fact]
    public void Stray_bytes_around_a_reply_are_counted_and_cost_nothing_else()
    {
        var (module, driver) = Rig.AddWp8028(pollMs: 60_000);
        module.Inputs = 0xC2;
        Rig.Inject("01 02", Fault.Noise([0x00, 0xFF], [0x00]));

        Rig.Run(100);

        Assert.Equal((Status.Good, 0xC2), driver.Read("DI.All"));
        Assert.Equal((2u, 3u), (driver.Station.Health.Requests, driver.Station.Health.NoiseBytes));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_reply_in_pieces_is_ended_by_its_length(int pieceSize)
    {
        Rig.Line.Adapter.PieceSize = pieceSize;
        var (module, driver) = Rig.AddWp8028(baud: 38400);
        module.Inputs = 0xC2;

        Rig.Run(2000);

        Assert.Equal((Status.Good, 0xC2), driver.Read("DI.All"));
        Assert.Equal((0u, 0u), (driver.Station.Health.Timeouts, driver.Station.Health.BadReplies));
    }

    [Theory]
    [InlineData("01 02 01 FF E1 C9")] // A bad CRC.
    [InlineData("02 02 01 FF E1 8C")] // Another address.
    [InlineData("01 01 01 FF 11 C8")] // Another function.
    [InlineData("01 02 02 FF FF B8 08")] // Another length.
    [InlineData("01 02 01 FF")]
    public void A_wrong_reply_is_never_a_value_and_the_read_is_repeated(string reply)
    {
        var (_, driver) = Rig.AddWp8028(pollMs: 60_000);
        var readings = driver.Watch("DI.All");
        Rig.Inject("01 02", Fault.Rewritten(_ => Hex.Parse(reply)));

        Rig.Run(1000);

        Assert.Equal([(Status.Good, 0)], readings);
        Assert.Equal(1u, driver.Station.Health.BadReplies);
    }

    [Fact]
    public void No_single_flipped_bit_gets_past_the_ascii_checksum()
    {
        var driver = Rig.Add(
            "WJ70", new SimulatedWj70(Placement.Factory, Wj70Protocol.AsciiWithChecksum) { Inputs = 5 });
        var readings = driver.Watch("DI.All");

        foreach (var bit in Enumerable.Range(0, 80))
        {
            Rig.Inject("24", Fault.FlippedBit(bit));
            Rig.Run(600);
        }

        Assert.Equal([(Status.Good, 5)], readings);
        Assert.Equal(80u, driver.Station.Health.BadReplies);
    }

    [Fact]
    public async Task An_acknowledgement_that_differs_from_the_command_leaves_the_readback_to_decide()
    {
        var (module, driver) = Rig.AddWp8028();
        module.StuckOutputs = 1;
        Rig.Settle();
        Rig.Inject("01 05", Fault.Rewritten(_ => RtuFrame.Seal(Hex.Parse("01 05 00 01 FF 00"))));

        Assert.Equal(WriteOutcome.ReadbackDiffers, await Rig.Write(driver, "DO.DO1", 1));
        Assert.Equal(1u, driver.Station.Health.BadReplies);
    }

    [Fact]
    public void Two_modules_at_one_address_give_no_value_and_a_hint()
    {
        var (_, driver) = Rig.AddWp8028();
        Rig.Line.Add(new SimulatedWp8028(Placement.Factory));

        Rig.Run(2000);

        Assert.Equal(Status.BadNoCommunication, driver.Read("DI.All").Status);
        Assert.Contains("no other module has this address", Assert.Single(Rig.Warnings));
    }

    [Fact]
    public void A_refusal_is_a_sign_of_life()
    {
        var (_, driver) = Rig.AddWp8028();
        Rig.Inject("01", Fault.Rewritten(reply => RtuFrame.Seal([1, (byte)(reply[1] | 0x80), 2])), times: int.MaxValue);

        Rig.Run(30_000);

        Assert.Equal(
            (Presence.Online, Status.BadConfigurationError),
            (driver.Station.Health.Presence, driver.Read("DI.All").Status));
    }
}
