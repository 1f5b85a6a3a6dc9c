using OpcBridge.Bus.Ports;
using OpcBridge.Simulation.Lines;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Benchmarks.Reloads;

/// <summary>Plain Modbus devices with 1,000 tags each, which are all written out in the file.</summary>
/// <param name="registers">How many registers of a device its tags are spread over.</param>
internal sealed class TagModules(int firstAddress, int count, int registers)
{
    public const int TagsEach = 1000;

    private IEnumerable<int> Addresses => Enumerable.Range(firstAddress, count);

    public void AddTo(SimulatedLine line, LineSettings settings)
    {
        foreach (var address in Addresses)
        {
            var placement = new Placement((byte)address, settings);
            line.Add(new SimulatedDevice(placement) { Live = (_, offset) => offset, Turnaround = TimeSpan.Zero });
        }
    }

    /// <summary>An item of the list of buses. An edit changes only its first module's pollMs.</summary>
    public string AsConfig(string bus, string port, LineSettings settings, int edit)
    {
        var tags = string.Concat(Enumerable.Range(0, TagsEach).Select(tag =>
            $"    - {{ name: T{tag}, table: holding, offset: {tag % registers} }}\n"));
        var modules = Addresses.Select(address => $"""
              - name: M{address}
                model: modbus
                address: {address}
                pollMs: {(address == firstAddress ? 1000 + edit : 1000)}
                tags:
            {tags}
            """);
        return $"""
            - name: {bus}
              port: '{port}'
              baud: {settings.BaudRate}
              modules:
            {string.Concat(modules)}
            """;
    }
}
