using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Plant.Sources.Modules.Checking;

namespace OpcBridge.Plant.Tests.Checking;

public class SlipWarningTests
{
    private const string Second = "type: float32 }, { name: B, table: holding, type: float32, offset:";

    [Theory]
    [InlineData("COM 3", "", "Did you mean COM3?")]
    [InlineData("COM3, baud: 96000", "", "Did you mean 9600?")]
    [InlineData("'modbus-tcp://192.0.2:502'", "", "is taken for 192.0.0.2")]
    [InlineData("'modbus-tcp://192.0.2.300:502'", "", "not four numbers up to 255")]
    [InlineData("'rtu-tcp://192.0.2.010:502'", "", "Write 192.0.2.10.")]
    [InlineData("COM3", $"{Second} 1", "Did you mean offset 2?")]
    [InlineData("COM3", "range: [-50, -10]", "reaches only 0 to 65535")]
    [InlineData("COM3", "scale: { raw: [0, 409500], to: [0, 10] }", "holds only 0 to 65535")]
    [InlineData("COM3", $"{Second} 2", null)]
    [InlineData("'modbus-tcp://192.0.2.10'", "type: int16, range: [-50, -10]", null)]
    public void What_may_be_a_slip_is_valid_with_a_warning(string port, string keys, string? warning)
    {
        var yaml = $$"""
            buses:
              - { name: L, port: {{port}}, modules: [
                  { name: M, model: modbus, address: 1, tags: [{ name: A, table: holding, offset: 0, {{keys}} }] }] }
            """;
        var bus = ConfigReader.Parse(yaml, Path.GetTempPath(), new Mistakes())!.Buses[0];
        var warnings = SlipWarnings.Of(bus).OfType<string>().ToList();

        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, said => Assert.Contains(warning!, said));
    }
}
