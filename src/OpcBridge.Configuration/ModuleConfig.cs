using OpcBridge.Bus.Connections;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Moving;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Configuration;

public sealed record ModuleConfig(ModuleModel Model, StationSettings Station, ModuleOptions Options)
{
    public string Name => Station.Name;

    public Location Location => new(Options.Address, Station.Line);

    /// <summary>That of a Modbus TCP device that is not at its bus's host.</summary>
    public PortAddress? OwnPort { get; init; }

    /// <summary>If not, it is out of service, and no client can change that.</summary>
    public bool IsEnabled { get; init; } = true;

    /// <summary>Whether its inputs and outputs have a history.</summary>
    public bool IsRecorded { get; init; } = true;

    /// <summary>Where it starts in the file.</summary>
    public int FileLine { get; init; }

    /// <summary>Display names, by the name of the point: DI1.</summary>
    public IReadOnlyDictionary<string, string> Labels { get; init; } = new Dictionary<string, string>();

    /// <summary>A hash of its own keys and its profile's, without those that its driver ignores.</summary>
    internal string Digest { get; init; } = "";

    /// <summary>Whether the same driver serves both. Their tags are then the same, and in the same order.</summary>
    public bool HasDriverOf(ModuleConfig other) => Station == other.Station && HasOptionsOf(other);

    /// <summary>For one with the same driver: whether its points are labelled and recorded alike.</summary>
    public bool IsDescribedLike(ModuleConfig other) =>
        IsRecorded == other.IsRecorded
        && Labels.Count == other.Labels.Count
        && !Labels.Except(other.Labels).Any()
        && HasTagsDescribedLike(other);

    /// <summary>
    /// The same module, with the earlier one's tags if they are equal. A reload then holds a large plant only once.
    /// </summary>
    internal ModuleConfig SharingTagsWith(ModuleConfig earlier) =>
        HasOptionsOf(earlier) && HasTagsDescribedLike(earlier) ? this with { Options = earlier.Options } : this;

    // The digest stands for the lists, which only the module itself can give. The rest may come from its bus.
    private static ModuleOptions WithoutLists(ModuleOptions options) =>
        options with { Channels = null, Profile = null, Interlocks = [] };

    private static bool AreDescribedAlike(Tag a, Tag b) =>
        (a.Label, a.Description, a.IsRecorded, a.Deadband) == (b.Label, b.Description, b.IsRecorded, b.Deadband);

    private bool HasOptionsOf(ModuleConfig other) =>
        Digest == other.Digest && WithoutLists(Options) == WithoutLists(other.Options);

    private bool HasTagsDescribedLike(ModuleConfig other)
    {
        var own = Options.Profile?.Tags ?? [];
        var others = other.Options.Profile?.Tags ?? [];
        return own == others || own.Zip(others, AreDescribedAlike).All(areAlike => areAlike);
    }
}
