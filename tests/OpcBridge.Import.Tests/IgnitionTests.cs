using OpcBridge.Configuration.Text;
using OpcBridge.Import.Ignition;

namespace OpcBridge.Import.Tests;

public class IgnitionTests
{
    private static readonly DeviceSettings Known = new()
    {
        Port = "modbus-tcp://meter:502",
        ZeroBased = false,
        ReverseWords = true,
        ReverseStrings = false,
    };

    [Theory]
    [InlineData("ns=1;s=[M]3.HRF1", "table: holding, offset: 0, type: float32 }")]
    [InlineData("[M]HRI_641", "table: holding, offset: 0, type: int64 }")]
    [InlineData("[M]IR5.3", "table: input, offset: 4, bit: 3 }")]
    [InlineData("[M]HRS5:20", "offset: 4, type: string, length: 20, order: ABCD }")]
    [InlineData("[M]DI2", "table: discrete, offset: 1 }")]
    [InlineData("[M]HR0", "needs Zero-based Addressing")]
    [InlineData("[M]Speed", "is no Modbus address")]
    public void An_item_gives_the_place_and_the_type(string item, string expected) => Assert.Contains(
        expected, Import($$"""{ "name": "T", "valueSource": "opc", "opcItemPath": "{{item}}" }""", Known));

    [Fact]
    public void Tags_under_an_unknown_key_are_listed() => Assert.Contains("'F/children' is left out", Import(
        """
        [{ "name": "T", "valueSource": "opc", "opcItemPath": "[M]HR1" },
         { "name": "F", "tagType": "Folder", "children": [{ "name": "U", "tagType": "AtomicTag" }] }]
        """,
        Known));

    [Fact]
    public void Instances_take_their_members_from_types_and_override_them()
    {
        var result = Import(
            """
            { "tagType": "Provider", "tags": [
              { "name": "_types_", "tagType": "Folder", "tags": [
                { "name": "Base", "tagType": "UdtType", "parameters": { "At": { "value": 10 } }, "tags": [
                  { "name": "Flow", "valueSource": "opc", "scaleMode": "Linear", "rawHigh": 100, "scaledHigh": 5,
                    "opcItemPath": { "bindType": "parameter", "binding": "[{Device}]3.HR{At+1}" } } ] },
                { "name": "Pump", "tagType": "UdtType", "typeId": "Base" },
                { "name": "Loop", "tagType": "UdtType", "typeId": "Loop" } ] },
              { "name": "P1", "tagType": "UdtInstance", "typeId": "Pump", "parameters": { "Device": "M" },
                "tags": [ { "name": "Flow", "readOnly": false } ] },
              { "name": "P2", "tagType": "UdtInstance", "typeId": "Pump" },
              { "name": "P3", "tagType": "UdtInstance", "typeId": "Loop" } ] }
            """,
            Known);

        Assert.Contains("offset: 10, type: int16, scale: { raw: [0, 100], to: [0, 5] }, writable: true }", result);
        Assert.Contains("10: 'P2/Flow' is left out: Its parameter '{Device}' has no value", result);
        Assert.Contains("11: 'P3' is left out: Its type inherits from itself", result);
        Assert.Contains("\"P1/Flow\",\"ns=1;s=[M]3.HR11\",\"ns=2;s=M.Unit3.P1.Flow\"", result);
    }

    [Theory]
    [InlineData("<Tags/>", "XML, as Ignition 7")]
    [InlineData("Path,Name,Owner,TagType", "CSV, as Ignition 7")]
    [InlineData("{}", "holds no tags")]
    [InlineData(
        """{ "name": "T", "valueSource": "opc", "opcItemPath": "[M]HRF1" }""",
        """Add --port "M=PORT", --zero-based "M=true|false", --reverse-words "M=true|false".""")]
    public void What_is_missing_is_named(string text, string expected) =>
        Assert.Contains(expected, Import(text, new()));

    [Fact]
    public void A_name_stays_text_in_a_spreadsheet() => Assert.Contains(
        "\n\"'-A1\",", Import("""{ "name": "-A1", "valueSource": "opc", "opcItemPath": "[M]C1" }""", Known));

    private static string Import(string text, DeviceSettings settings)
    {
        var (notes, mistakes) = (new ImportNotes(), new Mistakes());
        var converter = new IgnitionConverter(_ => settings, false, notes);
        if (converter.Convert(text, mistakes) is { } buses
            && PlainDraft.Finish(buses, notes, "tags.json", mistakes) is { } yaml)
        {
            Assert.NotEqual("KEPServerEX", SampleConfig.Parse(yaml).Server.Namespace);
            Assert.True(Schema.Accepts(yaml), yaml);
            return yaml + converter.NodeIdTable(buses);
        }

        return string.Concat(mistakes.InOrder.Select(m => m.Message).Concat(notes.InOrder.Select(note => note.Text)));
    }
}
