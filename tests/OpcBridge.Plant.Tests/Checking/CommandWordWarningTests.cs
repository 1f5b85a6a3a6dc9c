using OpcBridge.Plant.Sources.Modules;

namespace OpcBridge.Plant.Tests.Checking;

public class CommandWordWarningTests
{
    [Theory]
    [InlineData("offset: 7, type: uint16, readback: false", true)]
    [InlineData("offset: 8, type: uint16, readback: false", false)]
    [InlineData("offset: 7, type: bool, bit: 0, readback: false", false)]
    public void Check_warns_of_a_command_word_that_another_tags_bit_would_send_again(string command, bool warns)
    {
        var lamp = "{ name: Lamp, table: holding, offset: 7, type: bool, bit: 3, writable: true }";
        var start = $"{{ name: Start, table: holding, writable: true, {command} }}";
        var config = SampleConfig.Parse(SampleConfig.With($"model: modbus, address: 1, tags: [{lamp}, {start}]"));

        var warnings = new LivePlant(config, new PlantOptions()).FindWarnings();

        Assert.Equal(warns, warnings.Any(warning => warning.Contains("may send a command bit again")));
    }
}
