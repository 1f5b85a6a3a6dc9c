using OpcBridge.Bus;
using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Models;
using OpcBridge.Simulation.Networks;

namespace OpcBridge.Devices.Tests.Support;

/// <summary>The real drivers and scheduler on a simulated line and clock, stepped by the test's own thread.</summary>
internal sealed class Rig : IDisposable
{
    private readonly AgeingTimer ageing;
    private readonly ModbusFraming framing;

    /// <param name="behind">What stands between the master and the line, if that is reached over a network.</param>
    public Rig(
        EchoMode echo = EchoMode.Auto,
        Rs485Mode rs485 = Rs485Mode.Off,
        Func<SimulatedLine, INetworkDevice>? behind = null)
    {
        Line = new SimulatedLine(Clock);
        Line.Carried += traffic => Traffic?.Add(traffic);
        Network = behind is null ? null : new SimulatedNetwork(behind(Line), Clock, Clock.Advance);
        var port = Network?.Source ?? SimulatedPort.Source(Line, Clock.Advance, rs485);
        framing = port.NeedsSilence ? ModbusFraming.Rtu : ModbusFraming.NewTcp();
        Bus = new BusLine(new BusOptions("Line1", port) { Echo = echo }, Clock, Log);
        ageing = new AgeingTimer(Bus, defect => Assert.Fail($"{defect}"));
    }

    public SteppableClock Clock { get; } = new();

    public SimulatedLine Line { get; }

    public SimulatedNetwork? Network { get; }

    public BusLine Bus { get; private set; }

    public RecordingLogger Log { get; } = new();

    /// <summary>Set it to null for a run that is too long to record.</summary>
    public List<Traffic>? Traffic { get; set; } = [];

    public TimeSpan Now => Clock.Monotonic();

    public IEnumerable<string> Requests => Traffic!.Select(traffic => Hex.Format(traffic.Request));

    public IEnumerable<string> Warnings =>
        Log.Lines.Where(line => !line.StartsWith("Information", StringComparison.Ordinal));

    public static TimeSpan Ms(double milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    /// <summary>Puts a module on the line, and returns its driver.</summary>
    public ModuleDriver Add(
        string model, SimulatedModule module, ModuleOptions? options = null, StationSettings? station = null)
    {
        Line.Add(module);
        var address = module.Placement.Address;
        var settings = (station ?? new StationSettings($"M{address}")) with
        {
            Line = module.Placement.Line,
            Description = $"{model} at address {address}",
        };
        options = (options ?? new ModuleOptions(0)) with
        {
            Address = address,
            Framing = framing,
            HasSettings = module is not ScriptedModule && options?.HasSettings != false,
            Protocol = module is SimulatedWj70 { Protocol: not Wj70Protocol.Modbus }
                ? Protocol.Ascii
                : options?.Protocol ?? Protocol.Modbus,
            Checksum = module is SimulatedWj70 { Protocol: Wj70Protocol.AsciiWithChecksum }
                || options?.Checksum == true,
        };
        return ModelCatalog.Find(model)!.CreateDriver(Bus.Add(settings), options);
    }

    public (SimulatedWp8028 Module, ModuleDriver Driver) AddWp8028(byte address = 1, int pollMs = 50, int baud = 9600)
    {
        var module = new SimulatedWp8028(new Placement(address, new LineSettings(baud)));
        return (module, Add("WP8028ADAM", module, new ModuleOptions(0) { InputInterval = Ms(pollMs) }));
    }

    /// <summary>Puts a new master on the same line, as a restart does.</summary>
    public ModuleDriver Restart(ModuleDriver old, ModuleOptions options)
    {
        Bus.Dispose();
        Bus = new BusLine(Bus.Options, Clock, Log);
        var settings = old.Station.Settings with { Line = options.Moves.Known!.Found.Line };
        return ModelCatalog.Find(settings.Description.Split(' ')[0])!.CreateDriver(Bus.Add(settings), options);
    }

    /// <summary>Spoils the next request that starts with these bytes, or the next few.</summary>
    public void Inject(string requestStart, Fault fault, int times = 1)
    {
        var others = Line.Faults;
        Line.Faults = request => Hex.Format(request).StartsWith(requestStart, StringComparison.Ordinal) && times-- > 0
            ? fault
            : others?.Invoke(request);
    }

    public void Step(TimeSpan? idleLimit = null)
    {
        var next = Bus.Step();
        Clock.Advance(Durations.Max(Durations.Min(next, idleLimit ?? next) - Now, TimeSpan.Zero));
    }

    public void Run(double milliseconds)
    {
        var end = Now + Ms(milliseconds);
        while (Now < end)
        {
            Step(end);
        }
    }

    /// <summary>Runs until the modules are known, and starts the record of the traffic there.</summary>
    public void Settle()
    {
        Run(1200);
        Traffic?.Clear();
    }

    /// <returns>The time that it took.</returns>
    public TimeSpan RunUntil(Func<bool> condition)
    {
        var start = Now;
        while (!condition())
        {
            Assert.True(Now - start < TimeSpan.FromMinutes(5), "The condition never came true.");
            Step();
        }

        return Now - start;
    }

    public Task<T> Finish<T>(ModuleDriver driver, Task<T> job)
    {
        RunUntil(() => driver.Station.PendingJobs == 0);
        return job;
    }

    public Task<WriteOutcome[]> Write(ModuleDriver driver, params (string Path, double Value)[] writes) =>
        Finish(driver, driver.Write(writes));

    public async Task<WriteOutcome> Write(ModuleDriver driver, string path, double value) =>
        (await Write(driver, (path, value))).Single();

    public Task<WriteOutcome> Toggle(ModuleDriver driver, int number) => Finish(driver, driver.ToggleAsync(number));

    public void Dispose()
    {
        ageing.Dispose();
        Bus.Dispose();
    }
}

internal static class DriverExtensions
{
    public static Point Point(this ModuleDriver driver, string path) =>
        driver.Points.Single(point => point.Path == path);

    public static (Status Status, double Value) Read(this ModuleDriver driver, string path) =>
        (driver.Point(path).Current.Status, driver.Point(path).Current.Value.Number);

    public static Task<WriteOutcome[]> Write(this ModuleDriver driver, params (string Path, double Value)[] writes) =>
        driver.WriteAsync(
            [.. writes.Select(write => new PointWrite(driver.Point(write.Path), TypedValue.OfDouble(write.Value)))]);

    /// <summary>Each reading of a point from now on.</summary>
    public static List<(Status Status, double Value)> Watch(this ModuleDriver driver, string path)
    {
        List<(Status, double)> readings = [];
        driver.Point(path).Changed += sample => readings.Add((sample.Status, sample.Value.Number));
        return readings;
    }

    /// <summary>Each state that the outputs take from now on.</summary>
    public static List<int> WatchOutputs(this SimulatedModule module)
    {
        List<int> states = [];
        module.OutputsMoved += (_, after) => states.Add(after);
        return states;
    }
}
