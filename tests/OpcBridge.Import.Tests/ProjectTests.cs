using OpcBridge.Configuration.Text;
using OpcBridge.Import.Kepware;

namespace OpcBridge.Import.Tests;

public sealed class ProjectTests
{
    private const string Rest = "writable: true, scale: { raw: [0, 4095], to: [0, 2.5], clamp: high }, pollMs: 500";

    private static readonly string Path = Repository.PathOf("tests/OpcBridge.Import.Tests/project.json");
    private static readonly string Project = File.ReadAllText(Path);

    [Fact]
    public void Channels_become_buses_and_devices_modules() => Assert.EndsWith(
        $$"""
        buses:
          - name: Line 1  # Kühlhaus
            port: COM3
            baud: 19200
            parity: even
            stopBits: 1
            modules:
              - name: Meter
                model: modbus
                address: 9
                timeoutMs: 1000
                retries: 2
                writeFunctions: [5, 15, 16]
                order: ABCD
                maxRead: 32
                pollMs: 100
                dynamicTags: { access: read, swapHalves: true }
                tags:
                  - { name: Energy, table: input, offset: 0, type: uint64, swapHalves: true }  # 300001
                  - group: Pumps
                    tags:
                      - { name: Speed, table: holding, offset: 100, type: uint16, {{Rest}} }  # 400101
          - name: Net
            port: "modbus-tcp://192.0.2.5:502"
            baud: 4000000
            modules:
              - name: A
                model: modbus
                address: 0
                order: CDAB
                maxRead: 32
                pollMs: 100
                dynamicTags: read
                tags:
                  - { name: In, table: discrete, offset: 0, count: 8 }  # 100001 [8]
              - name: B
                model: modbus
                port: "modbus-tcp://192.0.2.6:5020"
                address: 0
                writeFunctions: [5, 6, 15, 16, 22]
                order: DCBA
                maxRead: 16
                pollMs: 100
                dynamicTags: read
                tags:
                  - { name: Name, table: input, offset: 0, type: string, length: 8, order: ABCD }  # 300001.8H

        """,
        Imported.Project(Project).Yaml);

    [Fact]
    public void Other_types_drivers_and_sections_are_listed_by_their_lines() => Assert.Collection(
        Imported.Project(Project).ImportNotes,
        remark => Assert.StartsWith("23: 'Line 1.Meter.Clock' is left out: Its Data Type 'Date'", remark),
        remark => Assert.StartsWith("68: 'Sim' is left out: Its driver is 'Simulator'", remark),
        remark => Assert.StartsWith("70: 'Short' is left out: It is an alias", remark));

    [Theory]
    [InlineData("\"modbus_ethernet.DEVICE_ETHERNET_IP_PROTOCOL\": 0", "UDP")]
    [InlineData("\"servermain.DEVICE_MODEL\": 2", "not plain Modbus")]
    [InlineData("\"servermain.DEVICE_SIMULATED\": true", "simulated")]
    [InlineData("\"servermain.DEVICE_DATA_COLLECTION\": false", "disabled")]
    [InlineData("\"servermain.DEVICE_ID_STRING\": \"192.0.2.6\"", "not of the form")]
    public void A_device_that_would_act_differently_is_left_out(string key, string reason)
    {
        var result = Imported.Project(Project.Replace("5020,", $"5020, {key},"));

        Assert.Contains(reason, Assert.Single(
            result.ImportNotes, remark => remark.StartsWith("57: 'Net.B' is left out", StringComparison.Ordinal)));
        Assert.DoesNotContain("- name: B", result.Yaml);
    }

    [Theory]
    [InlineData("net.a", "Net.A")]
    [InlineData("Line 1.Meter.Pumps", "Line 1.Meter.Pumps")]
    public void An_alias_of_a_device_or_a_group_is_carried_over(string target, string written) => Assert.Contains(
        $"aliases:\n  Short: {written}\n",
        Imported.Project(Project.Replace("\"Short\"", $"\"Short\", \"ALIAS_MAPPED_TO\": \"{target}\"")).Yaml);

    [Fact]
    public void Dynamic_tags_keep_the_addressing_of_their_device() => Assert.Contains(
        "dynamicTags: { access: read, firstOffset: 1, firstBit: 1, modiconBits: true }\n",
        Imported.List(
            "Tag Name,Address\nA,400001",
            new() { ZeroBased = false, ZeroBasedBits = false, ModiconBits = true }).Yaml);

    [Fact]
    public void Comments_and_codes_with_a_decimal_point_change_nothing() =>
        Assert.Equal(
            Imported.Project(Project).Yaml,
            Imported.Project("/* Plant 7 */" + Project.Replace(": 14 ", ": 14.0 ")).Yaml);

    [Fact]
    public void Ethernet_encapsulation_becomes_a_serial_server() => Assert.Contains(
        "port: \"rtu-tcp://192.0.2.9:4001\"",
        Imported.Project(Project.Replace("MEDIUM\": 1", "MEDIUM\": 3").Replace(
            "\"9\",",
            "\"9\", \"servermain.DEVICE_ETHERNET_COMMUNICATIONS_IP\": \"192.0.2.9\", "
                + "\"servermain.DEVICE_ETHERNET_COMMUNICATIONS_PORT\": 4001,")).Yaml);

    [Theory]
    [InlineData("{\n\"project\": {\n\"channels\": [", 3, "not valid JSON")]
    [InlineData("{ \"project\": 1 }", 0, "no project.channels")]
    public void What_is_no_project_says_why(string text, int line, string cause)
    {
        var mistakes = new Mistakes();

        Assert.Null(new ProjectConverter(new ImportNotes(), false).Convert(text, mistakes));
        Assert.Equal(line, Assert.Single(mistakes.InOrder).Line);
        Assert.Contains(cause, mistakes.InOrder[0].Message);
    }
}
