using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Tests.Support;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.AnyDevice;

/// <summary>A plant with one device that its tags describe.</summary>
public abstract class DeviceTest : PlantTest
{
    protected const int Coils = 1;
    protected const int Holding = 3;
    protected const int Input = 4;

    protected DeviceTest()
    {
        Device = Wire.Add(new SimulatedDevice(Placement.Factory));
        Wire.Carried += traffic => Requests.Add(Convert.ToHexString(traffic.Request));
    }

    protected SimulatedDevice Device { get; }

    protected List<string> Requests { get; } = [];

    protected string LastError => Show("Line1.M._Status.LastError");

    protected static TypedValue Word(int value) => TypedValue.OfInteger(PointType.UInt16, value);

    protected void StartWith(string tags, string keys = "pollMs: 100", string bus = "port: COM3")
    {
        Start(SampleConfig.With(
            $"model: modbus, address: 1, {keys}, tags: [{{ group: G, table: holding, tags: [{tags}] }}]", bus));
        Run(TimeSpan.FromSeconds(5));
    }

    protected string ValueOf(string tag) => Show($"Line1.M.G.{tag}").Replace("null ", "");

    protected async Task<Status> SetAsync(string tag, TypedValue value)
    {
        var write = WriteAsync($"Line1.M.G.{tag}", value);
        Run(TimeSpan.FromSeconds(3));
        return await Finish(write);
    }
}
