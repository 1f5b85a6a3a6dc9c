using OpcBridge.Configuration.Text;
using OpcBridge.Import.Kepware;

namespace OpcBridge.Import.Tests;

/// <summary>Files as users save them give the result of a clean one, or a message that names the cause.</summary>
public sealed class SavedFileTests
{
    private const string Header = "Tag Name,Address,Data Type,Client Access\n";
    private const string Ethernet = "'MULTIPLE_TYPES_DEVICE_DRIVER': 'Modbus TCP/IP Ethernet'";
    private const string Serial = "'MULTIPLE_TYPES_DEVICE_DRIVER': 'Modbus RTU Serial'";
    private const string Tags = "'tags': [{ 'ALLTYPES_NAME': 'T', 'TAG_ADDRESS': '300001' }]";

    [Theory]
    [InlineData("A,400001.1,Boolean,RO", "bit: 1", "may have been .10")]
    [InlineData("A,\"400001.1\",Boolean,RO", "bit: 1", null)]
    [InlineData("A,400001.1,Boolean,RO\nB,400001.10,Boolean,RO", "bit: 1", null)]
    [InlineData("A,400001.1,Boolean,RO\nB,400001.0,Boolean,RO", "bit: 1", null)]
    [InlineData("A,400001.1,Boolean,RO\nB,000001,Boolean,RO", "bit: 1", null)]
    [InlineData("A,40001,Word,RO\nB,10001,Boolean,R/W", "uint16", "Write 100001 or 010001")]
    [InlineData("A,4001,Word,RO", "holding, offset: 0, type: uint16", null)]
    [InlineData("A,41,Word,RO", "holding, offset: 0, type: uint16", null)]
    [InlineData("A,101,Boolean,RO", "coil, offset: 100", "write 100001")]
    [InlineData("A,400001,8,RO", "float32", "code for Float")]
    public void A_list_is_remarked_on_unless_the_doubt_is_ruled_out(string rows, string tag, string? remark)
    {
        var result = Imported.List(Header + rows);

        Assert.EndsWith(tag, result.Tags[0]);
        Assert.Equal(remark is null ? 0 : 1, result.ImportNotes.Length);
        Assert.All(result.ImportNotes, said => Assert.Contains(remark!, said));
    }

    [Theory]
    [InlineData("4002", "holding, offset: 1, type: uint16")]
    [InlineData("101", "discrete, offset: 0")]
    public void A_short_address_in_a_project_is_padded(string address, string tag) =>
        Assert.EndsWith(tag, Imported.Project(Project(Channel(Device()).Replace("300001", address))).Tags[0]);

    [Fact]
    public void A_padded_host_is_decimal_and_ethernet_has_no_wire_time() => Assert.Contains(
        "port: \"modbus-tcp://192.0.2.10:502\"\n    baud: 4000000\n",
        Imported.Project(Project(Channel(Device(id: "<192.000.002.010>.1")))).Yaml);

    [Theory]
    [InlineData(0, "rtu-tcp")]
    [InlineData(1, "modbus-tcp")]
    public void A_serial_server_keeps_its_framing(int framing, string scheme)
    {
        var keys = $"'DEVICE_MODBUS_TCP_FRAMING': {framing}, 'DEVICE_ETHERNET_COMMUNICATIONS_IP': '192.0.2.010', "
            + "'DEVICE_LEADING_BYTES': 2";
        var result = Imported.Project(Project(
            Channel(Device(id: "2", keys: keys), $"{Serial}, 'CHANNEL_SERIAL_COMMUNICATIONS_PHYSICAL_MEDIUM': 3")));

        Assert.Contains($"{scheme}://192.0.2.10:2101", result.Yaml);
        Assert.Contains("DEVICE_LEADING_BYTES", Assert.Single(result.ImportNotes));
    }

    [Fact]
    public void Tags_under_an_unknown_key_are_listed() => Assert.Matches(
        "^2: .*'tagGroups' is not read. Tags under it: 1",
        Assert.Single(
            Imported.Project(Project(Channel(Device(keys: $"\n'tagGroups': [\n{{ {Tags} }}]")))).ImportNotes));

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 1)]
    public void Devices_may_share_a_host_and_several_units_suggest_a_gateway(int unit, int remarks)
    {
        var result = Imported.Project(Project(Channel($"{Device()}, {Device("E", $"<192.0.2.10>.{unit}")}")));

        Assert.Equal((2, remarks), (result.Tags.Length, result.ImportNotes.Length));
        Assert.All(result.ImportNotes, remark => Assert.Contains("gateway, set baud", remark));
    }

    [Fact]
    public void Channels_may_share_a_com_port()
    {
        const string Com = $"{Serial}, 'CHANNEL_SERIAL_COMMUNICATIONS_COM_ID': 3";
        var channels = $"{Channel(Device(id: "1"), Com)}, {Channel(Device(id: "2"), Com, "B")}";

        Assert.Equal(2, Imported.Project(Project(channels)).Tags.Length);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("[", "]")]
    public void Channels_from_the_rest_api_are_a_project(string before, string after) => Assert.Equal(
        Imported.Project(Project(Channel(Device()))).Yaml, Imported.Project(before + Channel(Device()) + after).Yaml);

    [Theory]
    [InlineData("p.OPF", "\0\0", "binary project")]
    [InlineData("p.xml", "<?xml version='1.0'?><servermain:Project/>", "XML project")]
    [InlineData("p.json", $"[{{ {Ethernet} }}]", "?content=serialize")]
    [InlineData("p.csv", Header + "A,'DB1,X0.0',Boolean,RO\nB,Q0.1,Boolean,RO", "another driver's")]
    public void A_file_of_another_kind_is_named(string name, string text, string cause) =>
        Assert.Contains(cause, RefusalOf(name, text.Replace('\'', '"')));

    [Fact]
    public void A_list_past_the_limit_of_tags_is_refused() => Assert.Equal(
        TooMany, RefusalOf("p.csv", Header + string.Concat(Enumerable.Repeat("T,400001,Word,RO\n", 700_000)))[..35]);

    [Fact]
    public void A_project_is_limited_by_its_tags_and_not_by_the_size_of_a_configuration()
    {
        var tag = "{ \"TAG_ADDRESS\": \"400001\" },".PadRight(150);
        var text = $"{{ \"tags\": [{string.Concat(Enumerable.Repeat(tag, 250_000))}";

        Assert.Contains("no project.channels", RefusalOf("p.json", text + "] }"));
        Assert.StartsWith(TooMany, RefusalOf("p.json", text + "{}] }"));
    }

    private static string TooMany => "The file has more than the limit of";

    private static string Device(string name = "D", string id = "<192.0.2.10>.1", string keys = "") =>
        $"{{ 'ALLTYPES_NAME': '{name}', 'DEVICE_ID_STRING': '{id}', {Tags}, {keys} }}";

    private static string Channel(string devices, string keys = Ethernet, string name = "A") =>
        $"{{ 'ALLTYPES_NAME': '{name}', {keys}, 'devices': [{devices}] }}".Replace('\'', '"');

    private static string Project(string channels) => $"{{ \"project\": {{ \"channels\": [{channels}] }} }}";

    private static string RefusalOf(string name, string text)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder.PathOf(name), text);
        var mistakes = new Mistakes();
        if (KepwareFile.Read(folder.PathOf(name), TextDecoder.ByComment, mistakes) is { } file)
        {
            Assert.Null(file.Project is null
                ? TagList.Read(file.List, new ImportNotes(), mistakes)
                : (object?)new ProjectConverter(new ImportNotes(), false).Convert(file.Project, mistakes));
        }

        return Assert.Single(mistakes.InOrder).Message;
    }
}
