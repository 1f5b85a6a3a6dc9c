using System.Xml.Linq;

namespace OpcBridge.Tests;

public class ArchitectureTests
{
    /// <summary>What each project may use directly. It may also use what those may.</summary>
    private static readonly Dictionary<string, string[]> Arrows = new()
    {
        ["opcbridge"] =
            ["OpcBridge.OpcUa", "OpcBridge.Web", "OpcBridge.Mqtt", "OpcBridge.Simulation", "OpcBridge.Import"],
        ["OpcBridge.Import"] = ["OpcBridge.Configuration"],
        ["OpcBridge.Mqtt"] = ["OpcBridge.Plant"],
        ["OpcBridge.OpcUa"] = ["OpcBridge.History", "OpcBridge.Ua.Server"],
        ["OpcBridge.Web"] = ["OpcBridge.History"],
        ["OpcBridge.History"] = ["OpcBridge.Plant"],
        ["OpcBridge.Plant"] = ["OpcBridge.Configuration"],
        ["OpcBridge.Configuration"] = ["OpcBridge.Devices"],
        ["OpcBridge.Devices"] = ["OpcBridge.Bus"],
        ["OpcBridge.Simulation"] = ["OpcBridge.Bus"],
        ["OpcBridge.Bus"] = ["OpcBridge.Core"],
        ["OpcBridge.Ua.Server"] = ["OpcBridge.Ua"],
        ["OpcBridge.Ua"] = ["OpcBridge.Core"],
        ["OpcBridge.Ua.CodeGen"] = [],
        ["OpcBridge.Core"] = [],
    };

    [Fact]
    public void Projects_refer_to_each_other_only_along_the_arrows()
    {
        var projects = Directory.GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories);

        var strays =
            from project in projects
            let name = Path.GetFileNameWithoutExtension(project) is var file and not "OpcBridge" ? file : "opcbridge"
            from reference in XDocument.Load(project).Descendants("ProjectReference")
            let used = Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value)
            where !Reachable(name, one => Arrows[one]).Contains(used)
            select $"{name} -> {used}";

        Assert.Empty(strays);
        Assert.Equal(Arrows.Count, projects.Length);
    }

    [Fact]
    public void Namespaces_form_no_cycle()
    {
        var uses = Uses(Arrows.Keys).ToLookup(use => use.From, use => use.To);

        Assert.Contains("OpcBridge.Plant.Points", uses["OpcBridge.Plant.Writing"]);
        Assert.All(uses, user => Assert.DoesNotContain(user.Key, Reachable(user.Key, one => uses[one])));
    }

    [Fact]
    public void Above_the_configuration_only_the_source_of_modules_uses_a_line_or_a_driver()
    {
        var above =
            Uses(["OpcBridge.Plant", "OpcBridge.History", "OpcBridge.OpcUa", "OpcBridge.Web", "OpcBridge.Mqtt"]);

        var users = above.Where(use => IsIn(use.To, "OpcBridge.Bus") || IsIn(use.To, "OpcBridge.Devices")).ToList();

        Assert.NotEmpty(users);
        Assert.All(users, use => Assert.True(IsIn(use.From, "OpcBridge.Plant.Sources.Modules"), $"{use}"));
    }

    [Theory]
    [InlineData("Points")]
    [InlineData("Writing")]
    [InlineData("Safety")]
    public void The_tree_the_gate_and_the_rules_know_no_kind_of_source(string folder)
    {
        var used = Uses(["OpcBridge.Plant"]).Where(use => use.From == $"OpcBridge.Plant.{folder}").ToList();

        Assert.NotEmpty(used);
        Assert.DoesNotContain(used, use => IsIn(use.To, "OpcBridge.Plant.Sources"));
    }

    [Fact]
    public void A_model_is_named_only_in_its_folder_the_catalogue_the_simulator_the_demo_and_help()
    {
        var folders = Directory.GetDirectories(Repository.PathOf("src/OpcBridge.Devices/Models"))
            .Where(folder => Path.GetFileName(folder) != "Generic").ToList();
        string[] allowed = ["ModelCatalog.cs", "Simulat", "DemoCommand.cs", "Examples.cs"];

        var strays =
            from file in Sources("src")
            where !allowed.Any(file.Contains)
            from line in File.ReadLines(file)
            where !(file.EndsWith("Command.cs", StringComparison.Ordinal) && line.Contains("\"For a "))
            from folder in folders
            where !file.StartsWith(folder, StringComparison.Ordinal)
                && line.Contains(Path.GetFileName(folder), StringComparison.OrdinalIgnoreCase)
            select $"{file}: {line}";

        Assert.NotEmpty(folders);
        Assert.Empty(strays);
    }

    [Fact]
    public void Lines_end_by_column_120() => Assert.Empty(
        from file in Sources("src").Concat(Sources("tests"))
        from line in File.ReadLines(file).Index()
        where line.Item.Length > 120
        select $"{file}:{line.Index + 1}");

    private static bool IsIn(string space, string outer) =>
        $"{space}.".StartsWith($"{outer}.", StringComparison.Ordinal);

    private static IEnumerable<(string From, string To)> Uses(IEnumerable<string> assemblies) => assemblies
        .SelectMany(name => NamespaceUses.In(Path.Combine(AppContext.BaseDirectory, $"{name}.dll")))
        .Where(use => IsIn(use.To, "OpcBridge") && use.To != use.From)
        .Distinct();

    private static IEnumerable<string> Sources(string root) =>
        Directory.GetDirectories(Repository.PathOf(root), "OpcBridge*")
            .SelectMany(project => Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories))
            .Where(file => !file.EndsWith(".g.cs", StringComparison.Ordinal));

    private static HashSet<string> Reachable(string start, Func<string, IEnumerable<string>> next)
    {
        HashSet<string> found = [];
        for (var open = new Stack<string>([start]); open.TryPop(out var one);)
        {
            next(one).Where(found.Add).ToList().ForEach(open.Push);
        }

        return found;
    }
}
