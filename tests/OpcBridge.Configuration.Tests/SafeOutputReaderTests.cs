namespace OpcBridge.Configuration.Tests;

public class SafeOutputReaderTests
{
    private const string Buses = """
        buses:
          - name: L
            port: COM3
            modules:
              - { name: M, model: XP3018-2A2K4M1, address: 1, interlocks: [[DO1, DO2]] }
              - { name: D, model: modbus, address: 2, tags: [{ group: G, table: holding, writable: true, tags: [
                  { name: Word, offset: 0, range: [0, 50] }, { name: Run, offset: 0, bit: 1 },
                  { name: Pair, offset: 1, count: 2 }, { name: Big, offset: 4, type: uint64 },
                  { name: Text, offset: 8, type: string, length: 4 }] }] }
        watchdogs:
        """;

    [Fact]
    public void Safe_values_have_the_types_of_their_outputs_and_paths_their_spelling()
    {
        var watchdog = Assert.Single(SampleConfig.Parse(
            With(
                "l.m.do.all: 1, L.M.AO.AO5: 12.5, L.D.G.Pair: [1, 0x10], L.D.G.Big: 18446744073709551615, "
                    + "L.D.G.Text: ''")).Watchdogs);

        Assert.Equal(
            [
                "L.M.DO.DO1=true",
                "L.M.DO.DO2=false",
                "L.M.AO.AO5=12.5",
                "L.D.G.Pair=[1, 16]",
                "L.D.G.Big=18446744073709551615",
                "L.D.G.Text=",
            ],
            watchdog.Outputs.Select(output => $"{output.Path}={output.Value}"));
        Assert.Equal(
            (-1, 30, OnStop.Hold), (watchdog.Outputs[4].Value.Bits, watchdog.Grace.TotalSeconds, watchdog.OnStop));
    }

    [Theory]
    [InlineData("L.M.DO.D01: false", "'L.M.DO.D01' is no output. Did you mean L.M.DO.DO1?")]
    [InlineData("L.X.DO.DO1: false", "is no output. Write its NodeId")]
    [InlineData("L.M.DI.DI3: false", "is read-only")]
    [InlineData("L.M.Config.Address: 1", "is a setting")]
    [InlineData("L.M.DO.DO1: 5", "must be true or false")]
    [InlineData("L.M.AO.AO5: 200", "out of range")]
    [InlineData("L.M.AO.AO5.Signal: 400", "out of range")]
    [InlineData("L.D.G.Word: 51", "out of range")]
    [InlineData("L.D.G.Word: 1.5", "must be a whole number")]
    [InlineData("L.D.G.Pair: 1", "takes a list of 2 values")]
    [InlineData("L.D.G.Text: too long", "out of range")]
    [InlineData("L.M.DO.All: 3", "DO2 cannot be on together with DO1")]
    [InlineData("L.M.DO.DO1: true", "Give DO2 the safe value false")]
    [InlineData("L.M.DO.All: 1, L.M.DO.DO1: false", "has another safe value on line 11")]
    [InlineData("L.D.G.Word: 2, L.D.G.Run: false", "has another safe value on line 11, as L.D.G.Word")]
    [InlineData("L.M.AO.AO5: 0, L.M.AO.AO5.Signal: 4", "has another safe value")]
    [InlineData("", "needs at least one output")]
    public void A_mistake_is_named_with_its_line(string outputs, string complaint)
    {
        var mistake = Assert.Single(SampleConfig.MistakesIn(With(outputs)));

        Assert.StartsWith("11: ", mistake);
        Assert.Contains(complaint, mistake);
    }

    [Fact]
    public void Two_watchdogs_may_share_an_output_only_with_one_value()
    {
        string Both(int second) =>
            With("L.D.G.Word: 1") + $"\n  - {{ name: B, timeoutMs: 50, outputs: {{ L.D.G.Word: {second} }} }}";

        Assert.Equal(2, SampleConfig.Parse(Both(1)).Watchdogs.Count);
        Assert.StartsWith(
            "12: L.D.G.Word has another safe value on line 11", Assert.Single(SampleConfig.MistakesIn(Both(2))));
    }

    [Theory]
    [InlineData("model: SPD3840, interlocks: [DO1, DO2]", "is a list of lists")]
    [InlineData("model: SPD3840, interlocks: [[DO1]]", "at least two")]
    [InlineData("model: SPD3840, interlocks: [[DO1, do1]]", "stands twice")]
    [InlineData("model: SPD3840, interlocks: [[DO1, DO5]]", "has no output 'DO5'")]
    [InlineData("model: SPD1800, interlocks: [[DO1, DO2]]", "SPD1800 has none")]
    public void An_interlock_names_outputs_of_its_module(string module, string complaint) =>
        Assert.Contains(complaint, Assert.Single(SampleConfig.MistakesIn(SampleConfig.With($"address: 1, {module}"))));

    [Fact]
    public void A_guarded_device_has_no_second_name() => Assert.StartsWith(
        "4: This is the same device as on line 3",
        Assert.Single(SampleConfig.MistakesIn("""
            buses:
              - { name: A, port: 'rtu-tcp://h:1', modules: [
                  { name: M, model: WJ70, address: 1, interlocks: [[DO1, DO2]] }] }
              - { name: B, port: 'rtu-tcp://H:1', modules: [{ name: M, model: WJ70, address: 1 }] }
            """)));

    private static string With(string outputs) =>
        $"{Buses}\n  - {{ name: A, timeoutMs: 50, outputs: {{ {outputs} }} }}";
}
