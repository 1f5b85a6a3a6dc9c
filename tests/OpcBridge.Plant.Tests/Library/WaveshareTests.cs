using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.Library;

public sealed class WaveshareTests : LibraryTest
{
    [Fact]
    public async Task The_large_board_has_the_frames_that_were_captured_from_one()
    {
        List<string> exchanges = [];
        Wire.Carried += traffic => exchanges.Add($"{Hex.Format(traffic.Request)} > {Hex.Format(traffic.Reply ?? [])}");
        var board = Serve("Waveshare-Relay-32", new SimulatedWaveshare(Placement.Factory, inputs: 0, outputs: 32));

        Assert.Equal(Status.Good, await SetAsync("DO.DO12", true));
        Assert.Contains("01 05 00 0B FF 00 FD F8 > 01 05 00 0B FF 00 FD F8", exchanges);
        Assert.Contains("01 01 00 00 00 20 3D D2 > 01 01 04 00 00 08 00 FC 11", exchanges);

        Assert.Equal(Status.Good, await SetAsync("DO.All", TypedValue.OfInteger(PointType.UInt32, 0x8000_0001)));
        Assert.Equal((0x8000_0001, "2147483649, true"), ((uint)board.Outputs, ValuesOf("DO.All DO.DO32")));
    }

    [Theory]
    [InlineData("Relay-8", 0)]
    [InlineData("IO-8", 8)]
    public async Task A_small_board_is_written_whole_as_its_wiki_prints(string model, int inputs)
    {
        Serve($"Waveshare-{model}", new SimulatedWaveshare(Placement.Factory, inputs, outputs: 8));

        Assert.Equal(Status.Good, await SetAsync("DO.All", TypedValue.OfInteger(PointType.Byte, 3)));
        Assert.Contains(Hex.Parse("01 0F 00 00 00 08 01 03 BE 94"), Requests);
    }

    [Theory]
    [InlineData("AI-8", 0, 4100, "4.1")]
    [InlineData("AI-8", 0, 5000, "5 Uncertain_EngineeringUnitsExceeded")]
    [InlineData("AI-8B", 0, 5000, "5")]
    [InlineData("AI-8", 3, 12_000, "12")]
    [InlineData("AI-8", 3, 0, "Bad_DeviceFailure")]
    [InlineData("AI-8", 4, 2000, "2000")]
    [InlineData("AI-8", 9, 2000, "Bad_ConfigurationError")]
    public void An_analog_input_follows_its_mode(string model, int mode, int raw, string shown)
    {
        var board = new SimulatedWaveshare(Placement.Factory, inputs: 0, outputs: 0);
        (board.Modes[0], board.Readings[0]) = (mode, raw);

        Serve($"Waveshare-{model}", board);

        Assert.Equal(shown, ValuesOf("AI.AI1"));
        Assert.Contains(Hex.Parse("01 04 00 00 00 08 F1 CC"), Requests);
    }

    [Fact]
    public async Task A_smaller_board_than_the_model_gets_no_command()
    {
        var board = Serve("Waveshare-Relay-32", new SimulatedWaveshare(Placement.Factory, inputs: 0, outputs: 8));

        Assert.Equal((Status.BadConfigurationError, 0), (await SetAsync("DO.DO2", true), board.Outputs));
    }
}
