using OpcBridge.Plant.Sources.Modules;

namespace OpcBridge.Plant.Tests.Checking;

public class SignalWarningTests
{
    [Theory]
    [InlineData("XP3018, channels: [DO, AO]", true)]
    [InlineData("XP3018, channels: [DO, DI]", false)]
    [InlineData("XP3018-1A0K1M3", false)]
    public void Check_asks_for_the_whole_code_of_an_xp3018_with_analog_outputs(string model, bool warns)
    {
        var config = SampleConfig.Parse(SampleConfig.With($"model: {model}, address: 1"));

        var warnings = new LivePlant(config, new PlantOptions()).FindWarnings();

        Assert.Equal(warns, warnings.Any(warning => warning.Contains("may be in the wrong unit")));
    }

    [Theory]
    [InlineData("AO.AO5.Signal", true)]
    [InlineData("AO.AO5", false)]
    public void Check_asks_for_a_safe_value_in_percent_and_reports_its_output_once(string node, bool warns)
    {
        var config = SampleConfig.Parse(SampleConfig.With("model: XP3018-2A2K4M1, address: 1")
            + $"\nwatchdogs: [{{ name: W, timeoutMs: 2000, outputs: {{ Line1.M.{node}: 0 }} }}]");

        var plant = new LivePlant(config, new PlantOptions());

        Assert.Equal(warns, plant.FindWarnings().Any(warning => warning.Contains("Give it in percent")));
        Assert.Equal([node], plant.ForecastOutputs().Select(one => one.Output).Where(path => path.Contains("AO5")));
    }
}
