using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Kepware;

/// <summary>Finds the channels of a project or of an answer of the REST API, and lists what is not read.</summary>
internal sealed class ProjectOutline(ImportNotes notes)
{
    public const string Serialize = "If it is from the REST API, ask again with ?content=serialize.";

    private readonly TextBudget budget = new();

    /// <summary>Null, with a mistake added, if there is no channel with a device, or too much text.</summary>
    public List<ProjectNode>? ChannelsOf(List<ProjectNode> roots, Mistakes mistakes)
    {
        List<ProjectNode> channels = [.. roots.SelectMany(Channels)];
        try
        {
            foreach (var channel in channels)
            {
                ListUnread(channel, channel.Name, "devices");
                channel.All("devices").ForEach(device => Walk(device, $"{channel.Name}.{device.Name}"));
            }
        }
        catch (ImportTooLargeException e)
        {
            mistakes.Add(0, e.Message);
            return null;
        }

        if (channels.Exists(channel => channel.All("devices").Count > 0))
        {
            return channels;
        }

        mistakes.Add(0, channels.Count > 0
            ? $"The file has channels, but without their devices. {Serialize}"
            : "The file has no project.channels, and is no channel. In Kepware, save the whole project as JSON, "
                + $"without encryption. {Serialize}");
        return null;
    }

    private List<ProjectNode> Channels(ProjectNode node)
    {
        // A device names its driver too.
        if (node["MULTIPLE_TYPES_DEVICE_DRIVER"] is not null && node["DEVICE_ID_STRING"] is null)
        {
            return [node];
        }

        if (node.All("project").Count + node.All("channels").Count == 0 && node.TagCount > 0)
        {
            notes.LeaveOut(node.Line, node.Name, "It is neither a project nor a channel.");
        }

        foreach (var key in Unread(node, ["project", "channels", "aliases"]))
        {
            notes.LeaveOut(
                node.All(key)[0].KeyLine,
                key,
                "Plug-ins, settings of client interfaces and the like are not imported.");
        }

        return [.. node.All("project").SelectMany(Channels), .. node.All("channels")];
    }

    private static IEnumerable<string> Unread(ProjectNode node, string[] read) =>
        node.ListKeys.Except(read, StringComparer.OrdinalIgnoreCase);

    private void Walk(ProjectNode parent, string path)
    {
        ListUnread(parent, path, "tags", "tag_groups");
        parent.All("tags").ForEach(tag => ListUnread(tag, $"{path}.{tag.Name}"));
        parent.All("tag_groups").ForEach(group => Walk(group, $"{path}.{group.Name}"));
    }

    private void ListUnread(ProjectNode node, string path, params string[] read)
    {
        budget.Count(path.Length);
        foreach (var key in Unread(node, read))
        {
            budget.Count(path.Length);
            notes.LeaveOut(
                node.All(key)[0].KeyLine,
                $"{path}.{key}",
                $"The key {Mistakes.Quote(key)} is not read. Tags under it: {node.All(key).Sum(one => one.TagCount)}."
                    + (read.Length > 0 ? $" Here, they belong under {Mistakes.List(read)}." : ""));
        }
    }
}
