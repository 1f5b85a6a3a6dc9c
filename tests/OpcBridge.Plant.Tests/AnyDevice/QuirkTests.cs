using OpcBridge.Bus.Connections;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Simulation.Lines;
using OpcBridge.Simulation.Modules;
using OpcBridge.Simulation.Networks;

namespace OpcBridge.Plant.Tests.AnyDevice;

public sealed class QuirkTests : DeviceTest
{
    private const string Tcp = "port: 'modbus-tcp://127.0.0.1:502'";
    private const string Tags =
        "{ name: T, offset: 4, writable: true }, { name: C, table: coil, offset: 4, writable: true }";

    private readonly List<TimeSpan> openings = [];
    private SimulatedNetwork? network;

    public QuirkTests()
    {
        Device.Set(Holding, 4, 0x1781, 0);
        Device.Set(Coils, 0, Enumerable.Range(0, 32).Select(coil => coil is 4 or 24 ? 1 : 0));
    }

    protected override PortSource Source => network is null ? base.Source : network.Source with
    {
        Open = line =>
        {
            openings.Add(Wire.Now);
            return network.Source.Open(line);
        },
    };

    [Theory]
    [InlineData("swappedCrc", false)]
    [InlineData("anyTransactionId", true)]
    [InlineData("anyUnitId", true)]
    [InlineData("anyUnitId", false)]
    [InlineData("anyTransactionId, anyUnitId", true)]
    [InlineData("wideRegisters", false)]
    [InlineData("wideRegisters", true)]
    [InlineData("wideByteCount", false)]
    [InlineData("wideByteCount", true)]
    [InlineData("surplusBytes", false)]
    [InlineData("surplusBytes", true)]
    public async Task A_reply_is_believed_only_with_the_key_that_the_error_names(string quirks, bool isTcp)
    {
        var bus = isTcp ? OnEthernet() : "port: COM3";
        Device.Quirks = Enum.Parse<SlaveQuirks>(quirks, ignoreCase: true);
        if (Device.Quirks == SlaveQuirks.SwappedCrc)
        {
            (Device.Quirks, Wire.Faults) =
                (default, _ => Fault.Rewritten(reply => [.. reply[..^2], reply[^1], reply[^2]]));
        }
        else if (Device.Quirks == SlaveQuirks.AnyUnitId && !isTcp)
        {
            Wire.Faults = _ => Fault.Rewritten(reply => RtuFrame.Seal([0xFF, .. reply[1..^2]]));
        }

        StartWith(Tags, bus: bus);
        Run(TimeSpan.FromSeconds(60));
        Assert.StartsWith("Bad", ValueOf("T"));
        Assert.Contains($"needs quirks: [{quirks}]", LastError);

        await StopAsync();
        StartWith(Tags, $"quirks: [{quirks}]", bus);
        Assert.Equal(("6017", "true"), (ValueOf("T"), ValueOf("C")));
        var type = quirks == "wideRegisters" ? PointType.UInt32 : PointType.UInt16;
        Assert.Equal(Status.Good, await SetAsync("T", TypedValue.OfInteger(type, 9)));
        Assert.Equal(9, Device.Memory[(Holding, 4)]);
    }

    [Fact]
    public void A_device_that_wants_its_requests_swapped_too_gets_them_so()
    {
        Device.Quirks = SlaveQuirks.SwappedCrc;
        StartWith(Tags, "quirks: swappedCrc");
        var timeouts = Find<PlantPoint>("Line1.M._Status.Timeouts").Compute!;
        var before = timeouts();

        Run(TimeSpan.FromSeconds(10));

        Assert.Equal(("6017", before), (ValueOf("T"), timeouts()));
    }

    [Theory]
    [InlineData("reversedCoilBytes")]
    [InlineData("bitsFromZero")]
    [InlineData("bitsFromZero, reversedCoilBytes, surplusBytes")]
    public async Task Each_relay_shows_and_switches_as_itself(string quirks)
    {
        Device.Quirks = Enum.Parse<SlaveQuirks>(quirks, ignoreCase: true);
        var coils = Enumerable.Range(3, 29).ToList();
        StartWith(
            string.Join(
                ", ", coils.Select(coil => $"{{ name: C{coil}, table: coil, offset: {coil}, writable: true }}")),
            $"quirks: [{quirks}]");
        Assert.Equal([4, 24], coils.Where(coil => ValueOf($"C{coil}") != "false"));

        var results = await Finish(Plant.Gate.WriteAsync(
            [.. coils.Select(coil => new WriteOperation(Find<PlantPoint>($"Line1.M.G.C{coil}"), coil == 5))],
            Operator));

        Assert.All(results, result => Assert.Equal(Status.Good, result));
        Assert.Equal([5], coils.Where(coil => Device.Memory[(Coils, coil)] == 1));
    }

    [Theory]
    [InlineData("none", Status.BadTimeout)]
    [InlineData("anyWriteEcho", Status.GoodCompletesAsynchronously)]
    public async Task A_wrong_echo_is_an_acknowledgement_only_with_its_key(string quirks, Status status)
    {
        Device.Quirks = SlaveQuirks.AnyWriteEcho;
        StartWith("{ name: T, offset: 4, writable: true, readback: false }", $"quirks: {quirks}");

        Assert.Equal(status, await SetAsync("T", Word(3)));
        Assert.Equal(status == Status.BadTimeout, LastError.Contains("[anyWriteEcho]"));
    }

    [Fact]
    public async Task Modbus_ascii_is_the_frames_of_the_standard()
    {
        Device.IsAscii = true;
        StartWith(Tags, "protocol: modbus-ascii");

        Assert.Equal(("6017", Status.Good), (ValueOf("T"), await SetAsync("C", false)));
        Assert.Contains(Convert.ToHexString(":010300040001F7\r\n"u8), Requests);
    }

    [Fact]
    public void Nothing_is_sent_in_the_quiet_after_connecting()
    {
        TimeSpan? first = null;
        Device.Intercept = (_, serve) => (first ??= Wire.Now, serve()).Item2;

        StartWith(Tags, "connectDelayMs: 5500", OnEthernet());

        Assert.InRange(first!.Value - Assert.Single(openings), TimeSpan.FromSeconds(5.5), TimeSpan.FromSeconds(5.6));
        Assert.Equal("6017", ValueOf("T"));
    }

    [Fact]
    public async Task An_idle_connection_is_closed_and_its_values_stay_good()
    {
        StartWith(Tags, "pollMs: 5000, idleCloseMs: 500, connectDelayMs: 300", OnEthernet());
        openings.Clear();

        for (var i = 0; i < 200; i++)
        {
            Run(TimeSpan.FromMilliseconds(250));
            Assert.Equal("6017", ValueOf("T"));
        }

        Assert.InRange(openings.Count, 9, 11);
        Assert.Equal(Status.Good, await SetAsync("T", Word(1)));
    }

    private string OnEthernet()
    {
        network = new SimulatedNetwork(new SimulatedTcpDevice(Wire), Clock, Clock.Advance);
        return Tcp;
    }
}
