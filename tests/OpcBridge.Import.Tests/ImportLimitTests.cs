using OpcBridge.Configuration.Text;
using OpcBridge.Import.Ignition;
using OpcBridge.Import.Kepware;
using OpcBridge.Import.Tables;

namespace OpcBridge.Import.Tests;

/// <summary>Small files that stand for large ones, since many tags share a text.</summary>
public class ImportLimitTests
{
    private const string TooMuchRead = "more than the limit of 100,000,000 characters";
    private const string TooMuchWritten = "more than the limit of 40,000,000 characters";

    private readonly ImportNotes notes = new();
    private readonly Mistakes mistakes = new();

    [Theory]
    [InlineData(30_000, TooMuchRead)]
    [InlineData(1000, TooMuchWritten)]
    public void Rows_that_share_a_long_description_are_refused_without_a_copy_for_each(int length, string expected)
    {
        var shared = Text(length);
        var before = GC.GetAllocatedBytesForCurrentThread();

        var yaml = ImportRows(60_000, "Description", _ => shared);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000_000);
        Assert.Null(yaml);
        Assert.Contains(expected, Assert.Single(mistakes.InOrder).Message);
    }

    [Fact]
    public void A_column_that_is_not_used_may_hold_any_amount_of_text()
    {
        var shared = Text(30_000);

        Assert.Contains("name: T4999,", ImportRows(5000, "Manual", _ => shared));
    }

    [Fact]
    public void Any_number_of_tags_can_be_left_out_for_their_descriptions()
    {
        var yaml = ImportRows(21_001, "Description", row => Text(row == 0 ? 1000 : 1001));

        Assert.Contains($"description: {Text(1000)} }}", yaml);
        Assert.Equal(21_000, notes.InOrder.Count);
        Assert.Equal(
            "'T1' is left out: description must be one line of at most 1000 characters.", notes.InOrder[0].Text);
    }

    [Theory]
    [InlineData("documentation", 30_000, TooMuchRead)]
    [InlineData("engUnit", 30_000, TooMuchRead)]
    [InlineData("name", 30_000, TooMuchRead)]
    [InlineData("documentation", 1000, TooMuchWritten)]
    public void Nested_types_count_their_text_for_each_instance(string key, int length, string expected)
    {
        Assert.Null(ImportInstances(500, $"\"{key}\": \"{Text(length)}\""));
        Assert.Contains(expected, Assert.Single(mistakes.InOrder).Message);
    }

    [Fact]
    public void Settings_are_asked_for_each_device_although_the_first_passes_the_limit()
    {
        var export = $$"""
            [{ "name": "U", "tagType": "UdtType", "tags": [
               { "name": "T", "valueSource": "opc", "opcItemPath": "[A]1.HR1", "tooltip": "{{Text(30_000)}}" }] },
             {{Items(4000, n => $$"""{ "name": "I{{n}}", "tagType": "UdtInstance", "typeId": "U" }""")}},
             { "name": "Last", "valueSource": "opc", "opcItemPath": "[B]1.HR1" }]
            """;
        List<string> asked = [];
        DeviceSettings SettingsOf(string device)
        {
            asked.Add(device);
            return new DeviceSettings { Port = "COM1", ZeroBased = false };
        }

        Assert.Null(new IgnitionConverter(SettingsOf, false, notes).Convert(export, mistakes));
        Assert.Equal(["A", "B"], asked);
    }

    [Fact]
    public void A_script_that_is_not_carried_over_does_not_count() => Assert.Contains(
        "name: I49.N99.T,", ImportInstances(50, $$"""  "eventScripts": [{ "script": "{{Text(30_000)}}" }]  """));

    [Fact]
    public void The_name_of_a_Kepware_group_counts_for_each_tag_in_it()
    {
        var project = $$"""
            { "MULTIPLE_TYPES_DEVICE_DRIVER": "Modbus RTU Serial", "devices": [{ "tag_groups": [
              { "ALLTYPES_NAME": "{{Text(30_000)}}", "tags": [{{Items(4000, _ => "{}")}}] }] }] }
            """;

        Assert.Null(new ProjectConverter(notes, false).Convert(project, mistakes));
        Assert.Contains(TooMuchRead, Assert.Single(mistakes.InOrder).Message);
    }

    private static string Text(int length) => new('w', length);

    private static string Items(int count, Func<int, string> item) =>
        string.Join(",\n", Enumerable.Range(0, count).Select(item));

    private string? ImportRows(int count, string heading, Func<int, string> cell)
    {
        string[] headings = ["Name", "Address", "Type", heading];
        var rows = Enumerable.Range(0, count).Select(n => (n + 2, new[] { $"T{n}", $"{n}", "u16", cell(n) }));
        var options = new TableOptions { Addresses = AddressForm.Decimal, Table = "holding" };
        var module = new Entry(0, "L.M", "tags").With("name", "M").With("model", "modbus").With("address", 1);
        var bus = new Entry(0, "L", "modules").With("name", "L").With("port", "COM1");
        bus.Items.Add(module);
        return new TableConverter(options, notes, mistakes).Fill(module, new Sheet("S", [(1, headings), .. rows]))
            ? PlainDraft.Finish([bus], notes, "list.xlsx", mistakes)
            : null;
    }

    /// <summary>Each instance holds 100 instances of a type with one tag.</summary>
    private string? ImportInstances(int count, string property)
    {
        static string Instance(string name, string type) =>
            $$"""{ "name": "{{name}}", "tagType": "UdtInstance", "typeId": "{{type}}" }""";
        var export = $$"""
            [{ "name": "Inner", "tagType": "UdtType", "tags": [
               { "name": "T", "valueSource": "opc", "opcItemPath": "[M]1.HR1", {{property}} }] },
             { "name": "Outer", "tagType": "UdtType", "tags": [{{Items(100, n => Instance($"N{n}", "Inner"))}}] },
             {{Items(count, n => Instance($"I{n}", "Outer"))}}]
            """;
        var settings = new DeviceSettings { Port = "COM1", ZeroBased = false };
        return new IgnitionConverter(_ => settings, false, notes).Convert(export, mistakes) is { } buses
            ? PlainDraft.Finish(buses, notes, "tags.json", mistakes)
            : null;
    }
}
