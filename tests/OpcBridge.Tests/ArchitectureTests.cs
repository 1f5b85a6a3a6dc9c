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
        ["OpcBridge.Configuration"] = ["OpcBridge.Devices", "OpcBridge.Core"],
        ["OpcBridge.Devices"] = ["OpcBridge.Bus"],
        ["OpcBridge.Simulation"] = ["OpcBridge.Bus"],
        ["OpcBridge.Bus"] = [],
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
        var uses =
            Arrows.Keys.SelectMany(name => NamespaceUses.In(Path.Combine(AppContext.BaseDirectory, $"{name}.dll")))
                .Where(use => use.To.StartsWith("OpcBridge", StringComparison.Ordinal) && use.To != use.From)
                .Distinct()
                .ToLookup(use => use.From, use => use.To);

        Assert.Contains("OpcBridge.Plant.Points", uses["OpcBridge.Plant.Writing"]);
        Assert.All(uses, user => Assert.DoesNotContain(user.Key, Reachable(user.Key, one => uses[one])));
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
