using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Configuration.Tags;

/// <summary>Reads the tags of one device, and holds each to what the device allows.</summary>
internal sealed class TagReader(DeviceProfile device, TagBudget budget, StateReader stateReader)
{
    private const int UnitLimit = 64;

    private readonly TagNames names = new();
    private readonly List<(int Index, Setting Exponent)> scaled = [];
    private IReadOnlyList<NoValueMarker> lastMarkers = [];

    public List<Tag> Tags { get; } = [];

    public void Read(Setting? list, TagDefaults defaults)
    {
        if (list is null || MustStopAt(list))
        {
            return;
        }

        foreach (var item in list.Items(FileFormat.TagLimit).TakeWhile(item => !MustStopAt(item)))
        {
            var isGroup = item.HasKey("group") || item.HasKey("tags");
            if (item.Section(isGroup ? "a group" : "a tag") is not { } section)
            {
                continue;
            }

            if (isGroup)
            {
                var prefix = $"{defaults.Prefix}{section.Require("group", "Pumps")?.Text() ?? "?"}.";
                budget.CountName(prefix, section);
                Read(
                    section.Require("tags", "[{ name: Run, table: coil, offset: 0 }]"),
                    defaults.OverriddenBy(section) with { Prefix = prefix });
            }
            else
            {
                ReadTag(section, defaults);
            }

            section.Finish();
        }
    }

    /// <summary>Once all tags have been read: finds the tag that each exponent names.</summary>
    public void LinkExponents()
    {
        // Reading has stopped early, so the tag may well be there.
        if (scaled.Exists(tag => MustStopAt(tag.Exponent)))
        {
            return;
        }

        var byPath = Tags.Where(_ => scaled.Count > 0).ToLookup(tag => tag.Path, StringComparer.OrdinalIgnoreCase);
        foreach (var (index, setting) in scaled)
        {
            // The nearest wins: in the tag's own group, then in those around it.
            var (tag, name) = (Tags[index], Tags[index].Exponent!);
            var found = Enumerable.Range(0, tag.Path.Length).Reverse().Where(i => i == 0 || tag.Path[i - 1] == '.')
                .SelectMany(i => byPath[tag.Path[..i] + name]).FirstOrDefault();
            if (found is { IsReadable: true, Scaling: null, Exponent: null, Count: null } && found.Type.IsInteger())
            {
                Tags[index] = tag with { Exponent = found.Path };
                continue;
            }

            setting.Reject(found is null
                ? $"The device has no tag {Mistakes.Quote(name)} to take the exponent from."
                : $"The exponent {Mistakes.Quote(found.Path)} must be one integer that can be read, without a scale.");
        }
    }

    private bool MustStopAt(Setting setting) => budget.IsExceeded || setting.HasTooManyMistakes;

    private void ReadTag(Section section, TagDefaults inherited)
    {
        var (path, keys) =
            (names.Claim(section.Require("name", "Speed"), inherited.Prefix), inherited.OverriddenBy(section));
        var exponent = TagValueKeys.ReadExponent(section["scale"]);
        var tag = ReadKeys(section, keys) with { Path = path ?? "", Exponent = exponent?.Text() };
        var problem = keys.Table is null ? null : TagRules.ProblemOf(tag, device);
        if (problem is null && keys.NoValues != NoValueList.None)
        {
            var markers = keys.NoValues.For(tag, isOwn: section["noValue"] is not null);

            // The next tag mostly has the same.
            if (!markers.SequenceEqual(lastMarkers))
            {
                lastMarkers = markers;
            }

            tag = tag with { NoValues = lastMarkers };
        }

        if (section["states"] is { } states && problem is null)
        {
            tag = tag with { States = stateReader.Read(states, tag) };
            problem = TagRules.ProblemOf(tag, device);
        }

        if (keys.Table is null)
        {
            section.Require("table", "holding");
        }
        else if (problem is not null)
        {
            section.Reject($"The tag {Mistakes.Quote(tag.Path)} {problem}.");
        }

        if (path is not null)
        {
            budget.CountName(path, section);
            scaled.AddRange(tag.Exponent is null ? [] : [(Tags.Count, exponent!)]);
            Tags.Add(tag);
        }
    }

    private Tag ReadKeys(Section section, TagDefaults keys)
    {
        var (table, offset) = (keys.Table ?? ModbusTable.Holding, ReadOffset(section.Require("offset", "0")) ?? 0);
        var shownAt =
            (section["readTable"]?.Choice<ModbusTable>() ?? table, ReadOffset(section["readOffset"]) ?? offset);
        var bit = section["bit"]?.Integer(0, (device.RegisterBytes * 8) - 1);
        var (isReadable, isSigned) = (section["readable"]?.Flag() ?? true, section["signMagnitude"]?.Flag() ?? false);
        var type = section["type"]?.Choice<TagType>() ?? (isSigned, device.RegisterBytes) switch
        {
            _ when table.HoldsBits() || bit is not null => TagType.Bool,
            (true, 2) => TagType.Int16,
            (true, _) => TagType.Int32,
            (false, 2) => TagType.Uint16,
            (false, _) => TagType.Uint32,
        };
        return new Tag("", table, offset, type)
        {
            ShownAt = shownAt == (table, offset) ? null : shownAt,
            RegisterBytes = device.RegisterBytes,
            Bit = bit,
            Bits = TagValueKeys.ReadBits(section["bits"]),
            IsSignMagnitude = isSigned,
            Length = section["length"]?.Integer(1, 250) ?? 0,
            Count = section["count"]?.Integer(1, 2000),
            Order = keys.Order,
            SwapsHalves = section["swapHalves"]?.Flag() ?? false,
            Scaling = TagValueKeys.ReadScaling(section["scale"]),
            Unit = section["unit"]?.Caption(UnitLimit),
            Range = section["range"]?.Pair(),
            IsWritable = keys.IsWritable,
            IsReadable = isReadable,
            ReadsBack = (section["readback"]?.Flag() ?? true) && isReadable,
            Interval = keys.Interval,
            IsPolledOnlyIfWatched = keys.IsPolledOnlyIfWatched,
            IsRecorded = keys.IsRecorded,
            Deadband = section["deadband"]?.Number() ?? 0,
            Label = section["label"]?.Caption(FileFormat.LabelLimit),
            Description = section["description"]?.Caption(FileFormat.DescriptionLimit),
        };

        static int? ReadOffset(Setting? setting) => setting?.Integer(0, TagRules.Addresses - 1);
    }
}
