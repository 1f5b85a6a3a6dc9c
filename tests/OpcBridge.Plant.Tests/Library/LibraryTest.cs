using System.Text;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Tests.Support;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.Library;

/// <summary>A plant with one module that has only a model and an address.</summary>
public abstract class LibraryTest : PlantTest
{
    protected LibraryTest() => Wire.Carried += traffic => Requests.Add(traffic.Request);

    protected List<byte[]> Requests { get; } = [];

    protected static TimeSpan Seconds(double count) => TimeSpan.FromSeconds(count);

    protected static int[] Registers(string hex) =>
        [.. hex.Replace(" ", "").Chunk(4).Select(digits => Convert.ToInt32(new string(digits), 16))];

    protected T Serve<T>(string model, T module)
        where T : SimulatedModule
    {
        Wire.Add(module);
        Start(SampleConfig.With($"model: {model}, address: {module.Placement.Address}"));
        Run(Seconds(8));
        return module;
    }

    /// <summary>The values of some nodes, whose paths have spaces between them.</summary>
    protected string ValuesOf(string paths) =>
        string.Join(", ", paths.Split(' ').Select(path => Show($"Line1.M.{path}").Replace("null ", "")));

    protected Task<Status> SetAsync(string path, TypedValue value) => Finish(WriteAsync($"Line1.M.{path}", value));

    /// <summary>Gives the replies that a manual prints to the commands that it prints, and no others.</summary>
    protected sealed class PrintedModule(byte address)
        : SimulatedModule(Placement.Factory with { Address = address }, 0, 0)
    {
        public Dictionary<string, string> Replies { get; } = [];

        protected override byte[]? Answer(ReadOnlySpan<byte> frame) =>
            Replies.TryGetValue(Encoding.Latin1.GetString(frame[..^1]), out var reply)
                ? Encoding.ASCII.GetBytes($"{reply}\r")
                : null;
    }
}
