using OpcBridge.Configuration;
using OpcBridge.Core.Access;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Tags;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>Describes the points of a driver, as one version of the file has its module.</summary>
/// <param name="keepsHistory">False if the file has switched the history off.</param>
internal sealed class DeviceDescriptions(PlacedModule placed, bool keepsHistory)
{
    // Most points of a large device are described alike, and share one object.
    private readonly HashSet<PointDescription> known = [];

    /// <param name="tag">The point's definition in this version of the file, if a user has defined it.</param>
    public PointDescription Describe(Point point, Tag? tag)
    {
        var description = new PointDescription(point.Type, tag is null ? point.Description : tag.Description ?? "")
        {
            ArrayLength = tag?.Count,
            Label = point.IsTerminal ? placed.Module.Labels.GetValueOrDefault(point.Name) : tag?.Label,
            Scale = point.Scale,
            Unit = point.Scale is { } scale ? scale.Unit : point.Unit,
            States = point.States,
            NamedValues = point.Tag?.States,
            IsReadable = tag?.IsReadable ?? true,
            WriteRole = WriteRoleOf(point),
            IsPolledOnlyIfWatched = tag?.IsPolledOnlyIfWatched ?? false,
            Recording = RecordingOf(point, tag),
        };
        if (known.TryGetValue(description, out var shared))
        {
            return shared;
        }

        known.Add(description);
        return description;
    }

    private Role? WriteRoleOf(Point point)
    {
        if (!point.IsWritable || placed.Bus.IsListening)
        {
            return null;
        }

        return point.IsSetting ? Role.Engineer : Role.Operator;
    }

    private Recording RecordingOf(Point point, Tag? tag)
    {
        var isRecorded = tag?.IsRecorded ?? (placed.Module.IsRecorded && !point.IsSetting);
        var recording = new Recording(keepsHistory && isRecorded, point.IsDigitalInput, tag?.Deadband ?? 0);
        return recording == Recording.None ? Recording.None : recording;
    }
}
