using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Ignition;

/// <summary>Flattens the folders and UDT instances of an export into tags.</summary>
internal sealed class TagTree(ImportNotes notes)
{
    private const int NodeLimit = 250_000;
    private const int DepthLimit = 16;

    /// <summary>What a member or a remark counts for besides its name, so that nameless ones are limited too.</summary>
    private const int LeastLength = 16;

    private const string TypesFolder = "_types_";

    private readonly Dictionary<string, ExportNode> types = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<ExportedTag> tags = [];
    private readonly TextBudget budget = new();
    private int visited;

    /// <summary>Null, with a mistake added, if there are none or too many.</summary>
    public List<ExportedTag>? Flatten(ExportNode root, Mistakes mistakes)
    {
        var top = root.Name.Length == 0 || root["tagType"]?.Text == "Provider" ? root.Tags : [root];
        top.ForEach(node => CollectTypes(node, ""));
        top.ForEach(node => Visit([node], [], null, null));
        if (visited is > 0 and <= NodeLimit)
        {
            return tags;
        }

        mistakes.Add(0, visited == 0
            ? "The file holds no tags. Export them from the Tag Browser of Ignition 8."
            : $"The file comes to more than {NodeLimit} tags and folders. Export it in parts.");
        return null;
    }

    private void CollectTypes(ExportNode node, string folder)
    {
        budget.Count(folder.Length);
        if (node["tagType"]?.Text == "UdtType")
        {
            types[folder + node.Name] = node;
            return;
        }

        node.Tags.ForEach(child => CollectTypes(child, node.Name == TypesFolder ? "" : $"{folder}{node.Name}/"));
    }

    /// <param name="instanceLine">A member is reported at its instance, since its type serves many.</param>
    private void Visit(List<ExportNode> layers, string[] above, ParameterScope? scope, int? instanceLine)
    {
        var name = layers[0].Name;
        var tag = new ExportedTag(instanceLine ?? layers[0].Line, [.. above, name], layers, scope, budget);
        budget.Count(tag.Path.Length);
        var kind = tag.Node("tagType")?.Text;
        if (name == TypesFolder || kind == "UdtType")
        {
            return;
        }

        visited++;
        if (visited > NodeLimit)
        {
            return;
        }

        try
        {
            Expand(tag, kind, instanceLine);
        }
        catch (NotImportableException e)
        {
            notes.LeaveOut(tag.Line, tag.Path, e.Message);
        }
    }

    /// <summary>Takes a tag, or visits the members of a folder or an instance.</summary>
    private void Expand(ExportedTag tag, string? kind, int? instanceLine)
    {
        if (tag.Parts.Length > DepthLimit)
        {
            throw new NotImportableException($"It lies more than {DepthLimit} levels deep.");
        }

        if (tag.Flag("enabled") == false)
        {
            throw new NotImportableException("It is disabled.");
        }

        var layers = tag.Layers;
        var scope = tag.Scope;
        if (kind == "UdtInstance")
        {
            layers = [.. layers, .. TypesOf(tag["typeId"])];
            scope = new ParameterScope(tag.Parts[^1], layers, scope, budget);
            instanceLine = tag.Line;
        }
        else if (kind != "Folder" && tag.Node("tags") is null)
        {
            tags.Add(tag);
        }

        foreach (var key in layers[0].StrayTagKeys)
        {
            budget.Count(tag.Path.Length + key.Length + LeastLength);
            notes.LeaveOut(tag.Line, $"{tag.Path}/{key}", "Ignition keeps tags only under the key 'tags'.");
        }

        foreach (var member in MembersOf(layers).TakeWhile(_ => visited <= NodeLimit))
        {
            Visit(member, tag.Parts, scope, instanceLine);
        }
    }

    /// <summary>The layers of each member.</summary>
    private IEnumerable<List<ExportNode>> MembersOf(List<ExportNode> layers)
    {
        var children = layers.SelectMany(layer => layer.Tags).ToList();
        children.ForEach(child => budget.Count(child.Name.Length + LeastLength));

        // Only members override each other. Two tags of one name in a folder are a clash, reported later.
        return layers.Count == 1
            ? children.Select(child => new List<ExportNode> { child })
            : children.GroupBy(child => child.Name, StringComparer.OrdinalIgnoreCase).Select(all => all.ToList());
    }

    /// <summary>The type, then those that it inherits from.</summary>
    private List<ExportNode> TypesOf(string? id)
    {
        List<ExportNode> chain = [];
        while (!string.IsNullOrEmpty(id))
        {
            budget.Count(id.Length);

            // Motors/Pump may also be written [default]_types_/Motors/Pump.
            var path = id.Split(']')[^1].Split(TypesFolder + "/")[^1];
            if (!types.TryGetValue(path, out var type))
            {
                throw new NotImportableException(
                    $"Its type {Mistakes.Quote(id)} is not in the file. Export the whole provider, with its types.");
            }

            if (chain.Count == DepthLimit)
            {
                throw new NotImportableException($"Its type inherits from itself, or over {DepthLimit} levels.");
            }

            chain.Add(type);
            id = type["typeId"]?.Text;
        }

        return chain;
    }
}
