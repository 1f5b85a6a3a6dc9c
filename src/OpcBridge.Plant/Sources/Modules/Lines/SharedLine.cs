using System.Collections.Immutable;
using OpcBridge.Bus;
using OpcBridge.Bus.Connections;
using OpcBridge.Configuration;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Listening;
using OpcBridge.Devices.Modbus;

namespace OpcBridge.Plant.Sources.Modules.Lines;

/// <summary>
/// The one line to a port, with the drivers of every bus that names it. It lives for as long as any does, reloads
/// included.
/// </summary>
internal sealed class SharedLine
{
    private readonly Lock gate = new();
    private readonly LineOptions options;
    private readonly Dictionary<ModuleDriver, OverheardModule> overheard = [];
    private readonly ModbusFraming framing;
    private ImmutableArray<ModuleDriver> drivers = [];
    private BusConfig settings;
    private ILineRunner? runner;

    /// <summary>It opens no port.</summary>
    public SharedLine(BusConfig first, LineOptions options)
    {
        this.options = options;
        settings = WithoutModules(first);
        var sink = IsListening ? new TrafficDecoder(Deliver) : null;
        Line = new BusLine(OptionsOf(first), options.Time, options.Logger, sink);
        Line.Ageing += AgeOverheard;
        framing = first.Port.Kind == PortKind.ModbusTcp ? ModbusFraming.NewTcp() : ModbusFraming.Rtu;
    }

    public BusLine Line { get; }

    public PortAddress Port => settings.Port;

    /// <summary>Whether it has no way to send. That never changes.</summary>
    public bool IsListening => settings.IsListening;

    public bool HasStarted => runner is not null;

    /// <summary>Those that are on the line, and those that are about to join it. Any thread may ask.</summary>
    public ImmutableArray<ModuleDriver> Drivers => drivers;

    /// <summary>Whether both lead to one port, as a device and a link to it do.</summary>
    public bool HasPortOf(SharedLine other)
    {
        if (Port.Kind == PortKind.Serial && other.Port.Kind == PortKind.Serial)
        {
            return TargetOf(Port.Text) == TargetOf(other.Port.Text);
        }

        return (Port.Host, Port.TcpPort) == (other.Port.Host, other.Port.TcpPort);
    }

    /// <summary>Makes a driver for this line, while it runs. Nothing is sent for it before it joins.</summary>
    public ModuleDriver CreateDriver(ModuleModel model, StationSettings station, ModuleOptions moduleOptions)
    {
        var driver = model.CreateDriver(Line.CreateStation(station), moduleOptions with { Framing = framing });
        ImmutableInterlocked.Update(ref drivers, all => all.Add(driver));
        return driver;
    }

    /// <summary>Runs a short change once the step in hand has ended, or at once if the line has not started.</summary>
    public Task BetweenStepsAsync(Action change)
    {
        ILineRunner running;
        lock (gate)
        {
            if (runner is null)
            {
                Line.Change(change);
                return Task.CompletedTask;
            }

            running = runner;
        }

        return running.BetweenStepsAsync(change);
    }

    /// <summary>Between two steps.</summary>
    public void Join(ModuleDriver driver)
    {
        if (IsListening)
        {
            overheard[driver] = new OverheardModule(driver);
        }

        Line.Add(driver.Station);
    }

    /// <summary>Between two steps. The module's waiting writes are answered as not sent.</summary>
    public void Leave(ModuleDriver driver)
    {
        Line.Remove(driver.Station);
        overheard.Remove(driver);
        ImmutableInterlocked.Update(ref drivers, all => all.Remove(driver));
    }

    /// <summary>Between two steps: takes the name, and if need be the port's settings, from its buses.</summary>
    public void FollowBuses(IReadOnlyList<BusConfig> buses)
    {
        // Buses may write one host in several ways. The port is opened anew only if none has it as it is.
        if (!buses.Any(settings.HasPortSettingsOf))
        {
            settings = WithoutModules(buses[0]);
            Line.Options = OptionsOf(buses[0]);
        }

        Line.Options = Line.Options with { Name = string.Join(" and ", buses.Select(bus => bus.Name).Distinct()) };
    }

    /// <param name="onDefect">Told if a defect has stopped it.</param>
    public void Start(Action<Exception> onDefect)
    {
        lock (gate)
        {
            runner = options.RunLine(Line, onDefect);
            runner.Start();
        }
    }

    /// <summary>Lets the step in hand finish. A write that still waits is answered as not sent.</summary>
    public async Task CloseAsync()
    {
        if (runner is not null)
        {
            await runner.StopAsync().ConfigureAwait(false);
        }

        Line.Dispose();
    }

    private static BusConfig WithoutModules(BusConfig bus) => bus with { Modules = [] };

    private static string TargetOf(string path)
    {
        try
        {
            return File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return path;
        }
    }

    private BusOptions OptionsOf(BusConfig bus) =>
        new(bus.Name, options.PortFor?.Invoke(bus) ?? bus.Port.ToSource(bus.Driver, bus.Rs485)) { Echo = bus.Echo };

    private void AgeOverheard()
    {
        foreach (var module in overheard.Values)
        {
            module.Age();
        }
    }

    private void Deliver(Overheard heard)
    {
        foreach (var module in overheard.Values.Where(module => module.IsAskedBy(heard.Request)))
        {
            module.Take(heard);
        }
    }
}
