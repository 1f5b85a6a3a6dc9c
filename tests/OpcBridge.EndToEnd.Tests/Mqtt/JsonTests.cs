using System.Text;
using System.Text.Json.Nodes;

namespace OpcBridge.EndToEnd.Tests.Mqtt;

public class JsonTests(UaPeer peer) : BrokerTests(peer)
{
    [Fact]
    public async Task Json_commands_are_confirmed_unless_stale_and_an_outage_with_a_kill_loses_nothing()
    {
        await PrepareAsync("role: operator");
        await SetAsync("Plc/A", """{"value":99,"id":"old"}""", isRetained: true);
        var watcher = Own(Broker.Subscribe("opcbridge/#"));
        await watcher.WaitForOutputAsync("A/set");
        await RunBridgeAsync();
        await watcher.WaitForOutputAsync("""A/result {"id":"old","status":"Bad_InvalidState""");
        await watcher.WaitForOutputAsync("""Plc/A {"value":0,"status":"Good","time":"20""");

        await SetAsync("Plc/B%2B", """{"value":"-9007199254740993","id":"b"}""");
        await watcher.WaitForOutputAsync("""B%2B/result {"id":"b","status":"Good"}""");
        await watcher.WaitForOutputAsync("""B%2B {"value":"-9007199254740993",""");
        await SetAsync("Plc/B%2B", """{"value":1,"id":"b"}""");
        await watcher.WaitForOutputAsync("""B%2B/result {"id":"b","status":"Bad_InvalidState""");
        await SetAsync("Plc/A", """{"value":32768,"id":"big"}""");
        await watcher.WaitForOutputAsync("""{"id":"big","status":"Bad_TypeMismatch""");
        await Bridge.WaitForOutputAsync("wrote ns=2;s=Line1.Plc.A from 0 to 32768: Bad_TypeMismatch");

        await Broker.StopAsync();
        await Bridge.WaitForOutputAsync("No link to the broker");
        for (short value = 1; value <= 5; value++)
        {
            Assert.Equal(["Good"], await Client.WriteAsync([(Id("Plc.A"), value)]));
        }

        Assert.Equal(["Good"], await Client.WriteAsync([(Id("Plc.B+"), 0x4C_41_53_54L)]));
        await Eventually.True(() => Buffered().Contains("TSAL"), "the last write's bytes are on disk");
        Bridge.Signal("KILL");
        await Bridge.WaitForExitAsync();
        await Broker.StartAsync();
        WriteBridgeConfig("role: operator", Tags.Replace("B+", "C"));
        await RunBridgeAsync();

        await watcher.WaitForOutputAsync("(?m)Plc/B%2B $");
        Assert.Equal(
            ["0", "1", "2", "3", "4", "5"],
            watcher.Lines.Where(line => line.Contains("Plc/A {") && line.Contains("Good"))
                .Select(line => $"{JsonNode.Parse(line.Split(' ')[1])!["value"]}").Distinct());
    }

    [Fact]
    public async Task A_buffer_that_cannot_be_written_stops_neither_the_start_nor_the_publishing()
    {
        await PrepareAsync("topic: opcbridge");
        Directory.CreateDirectory(Folder.PathOf("data"));
        Folder.Write("data/mqtt", "A file in the folder's place, which not even root can write into.");
        var watcher = Own(Broker.Subscribe("opcbridge/#"));

        await RunBridgeAsync();

        await Bridge.WaitForOutputAsync("The MQTT buffer cannot be written");
        await watcher.WaitForOutputAsync("""Plc/A {"value":0,""");
    }

    [Fact]
    public async Task By_default_a_command_moves_nothing()
    {
        await PrepareAsync("topic: opcbridge");
        var watcher = Own(Broker.Subscribe("opcbridge/#"));
        await RunBridgeAsync();
        await watcher.WaitForOutputAsync("""Plc/A {"value":0,""");

        await SetAsync("Plc/A", """{"value":7,"id":"a"}""");

        await watcher.WaitForOutputAsync("""{"id":"a","status":"Bad_UserAccessDenied""");
        Assert.True((await Client.ReadAsync(Id("Plc.A"))).IsGood((short)0));
    }

    [Fact]
    public async Task Commands_are_subscribed_to_so_that_none_can_age_in_the_brokers_window()
    {
        await PrepareAsync("role: operator", "allow_anonymous true\nlog_type information\nlog_type subscribe");

        await RunBridgeAsync();

        await Eventually.True(() => Broker.Log.Contains("opcbridge:opcbridge 0 opcbridge/+/+/+/set"));
    }

    [Fact]
    public async Task A_point_that_the_broker_refuses_is_named_and_holds_up_no_other()
    {
        var rules = Folder.Write("rules", "topic deny opcbridge/Line1/Plc/A\ntopic readwrite #\n");
        await PrepareAsync("topic: opcbridge", $"allow_anonymous true\nacl_file {rules}");
        var watcher = Own(Broker.Subscribe("opcbridge/#"));
        await RunBridgeAsync();

        await Bridge.WaitForOutputAsync("is dropped: The broker refuses a message to opcbridge/Line1/Plc/A");
        await WaitForAsync("Plc.A", (short)0);
        Assert.Equal(["Good"], await Client.WriteAsync([(Id("Plc.B+"), 7L)]));

        await watcher.WaitForOutputAsync("""B%2B {"value":"7",""");
        Assert.DoesNotContain("No link", Bridge.Output);
    }

    [Fact]
    public async Task An_interlock_binds_commands()
    {
        await PrepareAsync("role: operator");
        var watcher = Own(Broker.Subscribe("opcbridge/#"));
        await RunBridgeAsync();
        await watcher.WaitForOutputAsync("""DO/DO2 {"value":false,""");

        await SetAsync("Io/DO/DO1", """{"value":true,"id":"forward"}""");
        await watcher.WaitForOutputAsync("""{"id":"forward","status":"Good"}""");
        await SetAsync("Io/DO/DO2", """{"value":true,"id":"reverse"}""");

        await watcher.WaitForOutputAsync("""{"id":"reverse","status":"Bad_""");
        Assert.True((await Client.ReadAsync(Id("Io.DO.All"))).IsGood((byte)1));
    }

    [Fact]
    public async Task The_page_and_the_metrics_show_the_link_and_the_buffer()
    {
        Web = "http://127.0.0.1:0";
        await PrepareAsync("topic: opcbridge");
        await RunBridgeAsync();
        var page = Own(await Browser.OpenAsync(await Bridge.PageAsync()));
        await page.WaitForAsync("#mqtt-state", "Connected");

        await Broker.StopAsync();

        await page.WaitForAsync("#mqtt-state", "Buffering");
        await page.WaitForAsync("#mqtt-problem", "It cannot be reached");
        using var http = new HttpClient { BaseAddress = new(await Bridge.PageAsync()) };
        var metrics = await http.GetStringAsync("/metrics");
        Assert.Matches(@"opcbridge_mqtt_connected\{.*\} 0\n", metrics);
        Assert.Matches(@"opcbridge_mqtt_waiting_changes\{.*\} [1-9]", metrics);
        Assert.Matches(@"opcbridge_mqtt_buffer_bytes\{.*\} [1-9]", metrics);
    }

    private Task SetAsync(string point, string json, bool isRetained = false) =>
        Broker.PublishAsync($"opcbridge/Line1/{point}/set", Encoding.UTF8.GetBytes(json), isRetained);

    private string Buffered() => string.Concat(
        Directory.GetFiles(Folder.PathOf("data/mqtt"), "*.changes").Select(File.ReadAllText));
}
