using OpcBridge.Configuration.Text;
using OpcBridge.Import.Kepware;

namespace OpcBridge.Import.Tests;

/// <summary>The result of an import, which both the reader and the schema have accepted.</summary>
internal sealed record Imported(string Yaml, string[] ImportNotes)
{
    /// <summary>The tags as written, without braces and comments.</summary>
    public string[] Tags =>
        [.. Yaml.Split('\n').Select(line => line.Trim())
            .Where(line => line.StartsWith("- { ", StringComparison.Ordinal))
            .Select(line => line[4..line.LastIndexOf(" }  #", StringComparison.Ordinal)])];

    public static Imported List(string text, DeviceRules? rules = null) => Of((remarks, mistakes) =>
    {
        var bus = new Entry(0, "L", "modules").With("name", "L").With("port", "COM1");
        bus.Items.Add(new Entry(0, "L.M", "tags").With("name", "M").With("model", "modbus").With("address", 1));
        new TagConverter(bus.Items[0], rules ?? new(), remarks).Fill(TagList.Read(text, remarks, mistakes)!);
        return [bus];
    });

    public static Imported Project(string text) =>
        Of((remarks, mistakes) => new ProjectConverter(remarks, false).Convert(text, mistakes)!, text);

    private static Imported Of(Func<ImportNotes, Mistakes, List<Entry>> convert, string project = "{}")
    {
        var (remarks, mistakes) = (new ImportNotes(), new Mistakes());
        var aliases = ProjectAliases.AllIn(ProjectParser.Parse(project, mistakes)!, remarks);
        var yaml = new ConfigDraft(convert(remarks, mistakes), remarks, aliases).Finish("source", mistakes);
        Assert.Empty(mistakes.InOrder);
        Assert.Equal("KEPServerEX", SampleConfig.Parse(yaml!).Server.Namespace);
        Assert.True(Schema.Accepts(yaml!), yaml);
        string[] said = [.. remarks.InOrder.Select(remark => $"{remark.Line}: {remark.Text}")];
        Assert.All(said, remark => Assert.Contains($"#   {remark}\n", yaml));
        return new Imported(yaml!, said);
    }
}
