using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Core.Files;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Configuration.Tags;

/// <summary>Reads the Modbus devices of one configuration, with the profile files that they name.</summary>
internal sealed class DeviceReader(string folder, FilesRead? files = null)
{
    private static readonly (string, WriteFunction)[] Functions =
        [.. Enum.GetValues<WriteFunction>().Select(function => ($"{(int)function}", function))];

    private readonly Dictionary<string, (Element? Root, Mistakes Mistakes, string Digest)> profiles = [];
    private readonly TagBudget budget = new();
    private int tagCount;

    private StateReader States => field ??= new(budget);

    /// <summary>The module's own keys override those of its profile, and its tags come after the profile's.</summary>
    /// <param name="digest">That of the profile's content.</param>
    /// <param name="builtIn">The text of the model's own profile, if it has one.</param>
    /// <param name="quirks">Those of the module or its bus, to which the profile's are added.</param>
    public DeviceProfile Read(Section module, TagDefaults inherited, Quirks quirks, string? builtIn, out string digest)
    {
        var (reference, mistakes) = (builtIn is null ? module["profile"] : module["model"], new Mistakes());
        (var root, mistakes, var hash) = builtIn is not null ? (DocumentParser.Parse(builtIn, mistakes), mistakes, "")
            : reference?.Path(folder) is { } path ? Load(path)
            : (null, mistakes, "");
        var profile = root is null ? null : new Setting("", root.Line, root, mistakes).Section("a profile");
        FileFormat.IsKnown(profile);
        Setting? Key(string key) => (module[key], profile?[key]) is var (own, shared) ? own ?? shared : null;

        var device = new DeviceProfile([])
        {
            Quirks = quirks | (QuirkReader.Read(profile?["quirks"], impossible: Quirks.None) ?? Quirks.None),
        };
        var gaps = Key("readGaps") switch
        {
            null => (AreRead: true, Always: false),
            var key when key.Is("always") => (AreRead: true, Always: true),
            var key => (AreRead: key.Flag() ?? true, Always: false),
        };
        device = device with
        {
            LargestRead = Key("maxRead")?.Integer(1, device.LargestRead) ?? device.LargestRead,
            GapsAreReadable = gaps.AreRead,
            TakesFewestReads = gaps.Always,
            WriteFunctions = Key("writeFunctions")?.Items(Functions.Length).Select(item => item.Choice(Functions))
                .OfType<WriteFunction>().ToList()
                ?? device.WriteFunctions,
        };
        if (device.RegisterBytes > 2 && device.WriteFunctions.Contains(WriteFunction.RegisterBits))
        {
            Key("writeFunctions")!.Reject("Function 22 masks 16 bits, and wide registers have 32. Remove it.");
        }

        var tags = new TagReader(device, budget, States);
        var defaults = inherited with
        {
            Order = Key("order")?.Choice<ByteOrder>() ?? default,
            NoValues = NoValueList.Read(Key("noValue")) ?? NoValueList.None,
        };
        var shared = profile?.Require("tags", "[...]");
        var own = reference is null
            ? module.Require("tags", "[{ name: Speed, table: holding, offset: 0 }]")
            : module["tags"];
        if (tagCount <= FileFormat.TagLimit)
        {
            tags.Read(shared, defaults);
            tags.Read(own, defaults);
            tags.LinkExponents();
            CheckWhole(module, tags.Tags);
        }

        device = device with
        {
            Identity = IdentityReader.Read(Key("identity"), device, defaults.Order),
            DynamicTags = DynamicTags.Read(module["dynamicTags"], defaults),
            NoValuesFor = defaults.NoValues.ForAnyTag,
        };
        profile?.Finish();
        foreach (var mistake in mistakes.InOrder)
        {
            reference!.Reject(
                $"{Mistakes.Quote(reference.Text()!)}{(mistake.Line > 0 ? $", line {mistake.Line}" : "")}: "
                    + $"{mistake.Message}");
        }

        digest = hash;
        return device with { Tags = tags.Tags };
    }

    private void CheckWhole(Section module, List<Tag> tags)
    {
        if ((tagCount += tags.Count) > FileFormat.TagLimit)
        {
            module.Reject(
                $"With this device, the configuration has more than the limit of {FileFormat.TagLimit:N0} tags.");
        }
        else if (tags.Count > 0 && !tags.Exists(tag => tag.IsReadable))
        {
            module.Reject(
                "A device needs a tag that can be read, or nothing could show that it is back after an outage.");
        }
    }

    private (Element? Root, Mistakes Mistakes, string Digest) Load(string path)
    {
        if (!profiles.TryGetValue(path, out var profile))
        {
            files?.Add(path);
            var mistakes = new Mistakes();
            var root = TextFile.Read(path, mistakes) is { } text ? DocumentParser.Parse(text, mistakes) : null;
            profiles[path] = profile = (root, mistakes, root?.Digest(DriverKeys.Ignored) ?? "");
        }

        return profile;
    }
}
