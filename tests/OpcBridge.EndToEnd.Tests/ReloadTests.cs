using System.Net;
using OpcBridge.Bus.Ports;

namespace OpcBridge.EndToEnd.Tests;

public class ReloadTests : BridgeTests
{
    private const string Valves = "{ name: Valves, model: WP8028ADAM, address: 1 }";
    private const string Meter = "{ name: Meter, model: modbus, address: 2, profile: meter.yaml }";

    private readonly SimulatedWp8028 valves = new(Placement.Factory);
    private readonly SerialServerHost changing;
    private readonly SerialServerHost untouched;

    public ReloadTests(UaPeer peer)
        : base(peer)
    {
        var meter = new SimulatedDevice(Placement.Factory with { Address = 2 });
        meter.Set(3, 0, 10, 11);
        (changing, untouched) = (Serve(valves, meter), Serve(new SimulatedWp8028(Placement.Factory)));
        Folder.Write("meter.yaml", "tags: [{ name: V, table: holding, offset: 0 }]");
    }

    [Fact]
    public async Task Nodes_come_and_go_while_the_session_and_the_other_bus_see_no_gap()
    {
        const string Other = "ns=2;s=Line2.Valves.DI.DI1";
        valves.ForceOutputs(0x5A);
        await RunAsync(Buses(Valves));
        await Eventually.True(async () => (await Client.ReadAsync(Other)).IsGood(false));
        var subscription = await Client.SubscribeAsync([Id("Valves.DI.DI1"), Other]);

        WriteConfig(Buses($"{Valves}, {Meter}"));
        await WaitForAsync("Meter.V", 10);
        valves.Inputs = 1;
        await subscription.WaitForAsync(Id("Valves.DI.DI1"), reading => reading.IsGood(true));

        Folder.Write("meter.yaml", "tags: [{ name: V, table: holding, offset: 1 }] ");
        await WaitForAsync("Meter.V", 11);

        WriteConfig(Buses(Meter));
        await subscription.WaitForAsync(Id("Valves.DI.DI1"), reading => reading.Status == "BadNodeIdUnknown");
        Assert.Equal("BadNodeIdUnknown", await Client.WriteAsync(Id("Valves.DO.DO1"), true));
        Assert.Equal(
            ("Good Boolean false", 1, 0x5A),
            (Assert.Single(subscription.ValuesOf(Other)).ToString(), untouched.Connections, valves.Outputs));
    }

    [Fact]
    public async Task Two_buses_that_name_one_server_share_its_connection_and_only_the_changed_one_restarts()
    {
        const string Other = "ns=2;s=Line2.Meter.V";
        string Sharing(string pollMs) =>
            $"{{ name: Line1, port: '{changing.Port}', {Patient}, {pollMs}, modules: [{Valves}] }}, "
                + $"{{ name: Line2, port: '{changing.Port.Replace("127.0.0.1", "LocalHost")}', {Patient}, modules: "
                + $"[{Meter}] }}";
        await RunAsync(Sharing("pollMs: 100"));
        await Eventually.True(async () => (await Client.ReadAsync(Other)).IsGood(10));
        var subscription = await Client.SubscribeAsync([Other]);

        WriteConfig(Sharing("pollMs: 2000"));
        await Bridge.WaitForOutputAsync("Reloaded the configuration: changed Line1\\.Valves\\.");

        Assert.Equal("Good", await Client.WriteAsync(Id("Valves.DO.DO1"), true));
        await subscription.WaitForAsync(Other, reading => reading.IsGood(10));
        Assert.Equal((1, 1), (subscription.ValuesOf(Other).Count, changing.Connections));
    }

    [Fact]
    public async Task A_broken_file_changes_nothing_and_a_server_key_asks_for_a_restart()
    {
        await RunAsync(Buses(Valves));
        await WaitForAsync("Valves.DI.DI1", false);
        var path = Folder.PathOf("bridge.yaml");
        var sound = File.ReadAllText(path);

        File.WriteAllText(path, sound[..^60]);
        await Bridge.WaitForOutputAsync(@"was not reloaded.*\n.*bridge\.yaml:\d+: This is not valid YAML");
        File.WriteAllText(path, $"# A comment.\n{sound.Replace("operator", "viewer")}");
        await Bridge.WaitForOutputAsync(
            "no module has changed.\n.*server.anonymous has changed, but applies only after a restart");

        Assert.Equal(("Good", 1), (await Client.WriteAsync(Id("Valves.DO.DO1"), true), changing.Connections));
    }

    [Fact]
    public async Task A_label_and_a_history_change_no_status_and_leave_no_gap()
    {
        var start = DateTime.UtcNow;
        var input = Id("Valves.DI.DI1");
        await RunAsync(Buses($"{Valves}, {Meter}"));
        await WaitForAsync("Meter.V", 10);
        await WaitForAsync("Valves.DI.DI1", false);
        var subscription = await Client.SubscribeAsync([input, Id("Meter.V"), Id("Valves._Status.Online")]);

        WriteConfig(Buses($"{With(Valves, "labels: { DI1: Guard }")}, {With(Meter, "history: true")}"));
        await Bridge.WaitForOutputAsync("changed Line1.Valves, changed Line1.Meter");
        valves.Inputs = 1;
        await subscription.WaitForAsync(input, reading => reading.IsGood(true));

        Assert.Contains("Guard", $"{await Client.ReadAsync(input, attribute: UaAttributeId.DisplayName)}");
        Assert.Equal(["Good Boolean false", "Good Boolean true"], subscription.ValuesOf(input).Select(one => $"{one}"));
        Assert.Single(subscription.ValuesOf(Id("Meter.V")));
        Assert.Single(subscription.ValuesOf(Id("Valves._Status.Online")));
        Assert.Equal(["Good", "Good"], await StatusesInHistoryAsync(input, start));
        Assert.Equal(["Good"], await StatusesInHistoryAsync(Id("Meter.V"), start));
    }

    [Fact]
    public async Task A_profile_that_is_new_and_faulty_is_watched_and_a_warning_is_logged()
    {
        await RunAsync(Buses(Valves));
        Folder.Write("meter.yaml", "tags: [{ name: V, table: holding }]");
        WriteConfig(Buses($"{Meter}, {Meter.Replace("Meter", "Copy")}"));
        await Bridge.WaitForOutputAsync("was not reloaded");

        Folder.Write("meter.yaml", "tags: [{ name: V, table: holding, offset: 1 }]");

        await WaitForAsync("Meter.V", 11);
        await Bridge.WaitForOutputAsync("Line1.Copy has the address and the tags of Meter");
    }

    [Fact]
    public async Task A_module_of_another_model_lowers_the_service_level_until_it_is_out_of_service()
    {
        const string ServiceLevel = "i=2267";
        Role = "engineer";
        await RunAsync(Buses(With(Meter, "identity: [{ table: holding, offset: 0, value: 99 }]")));
        await WaitForStatusAsync("Meter.V", "BadConfigurationError");
        await Eventually.True(async () => (await Client.ReadAsync(ServiceLevel)).IsGood((byte)100));

        Assert.Equal("Good", await Client.WriteAsync(Id("Meter._System._Enabled"), false));

        Assert.True((await Client.ReadAsync(ServiceLevel)).IsGood((byte)255));
        Bridge.Signal("KILL");
        await Bridge.WaitForExitAsync();
        await StartAsync("run", "--config", Folder.PathOf("bridge.yaml"));
        await Bridge.WaitForOutputAsync("Line1.Meter has been taken out of service");
        Assert.Equal("BadOutOfService", (await Client.ReadAsync(Id("Meter.V"))).Status);
    }

    [Fact]
    public async Task A_hang_up_reloads_and_does_not_stop()
    {
        Prerequisite.RequireLinux();
        await RunAsync(Buses(Valves));

        Bridge.Signal("HUP");

        await Bridge.WaitForOutputAsync("Reloaded the configuration: no module has changed");
        await WaitForAsync("Valves.DI.DI1", false);
    }

    private static string With(string module, string keys) => module.Replace(" }", $", {keys} }}");

    private async Task<IEnumerable<string>> StatusesInHistoryAsync(string node, DateTime start) =>
        (await Client.HistoryReadAsync(node, start, DateTime.UtcNow, 100, false)).Select(value => value.Status);

    private string Buses(string modules) =>
        $"{{ name: Line1, port: '{changing.Port}', {Patient}, modules: [{modules}] }}, "
        + $"{{ name: Line2, port: '{untouched.Port}', {Patient}, modules: [{Valves}] }}";

    private SerialServerHost Serve(params SimulatedModule[] modules)
    {
        var line = new SimulatedLine(TimeProvider.System);
        Array.ForEach(modules, module => line.Add(module));
        return Own(new SerialServerHost(line, LineSettings.Default, new IPEndPoint(IPAddress.Loopback, 0)));
    }
}
