using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Configuration.Tags;

/// <summary>
/// Reads the <c>states</c> of a configuration's tags. All tags that get a list from the same place, through a YAML
/// alias or a profile, share one dictionary.
/// </summary>
internal sealed class StateReader(TagBudget budget)
{
    private const int Limit = 1024;

    private readonly Dictionary<Element, StateList> lists = new(ReferenceEqualityComparer.Instance);

    public IReadOnlyDictionary<long, string>? Read(Setting setting, Tag tag)
    {
        if (setting.Section("the states") is not { } section)
        {
            return null;
        }

        if (section.Count is 0 or > Limit)
        {
            setting.Reject($"states takes 1 to {Limit} numbers with their names, such as {{ 0: Off, 2: Run }}.");
            return null;
        }

        if (!lists.TryGetValue(setting.Value, out var list))
        {
            list = new StateList(ReadNames(section), new HashSet<Tag>(SameRawValues.Instance));
            lists.Add(setting.Value, list);
        }

        if (tag.Type.IsInteger() && list.CheckedFor.Add(tag))
        {
            budget.CountStates(section.Count, setting);
            CheckFit(section, tag);
        }

        return list.Names;
    }

    private static SortedDictionary<long, string> ReadNames(Section section)
    {
        SortedDictionary<long, string> names = [];
        foreach (var entry in section.All)
        {
            if (NumberOf(entry) is not { } number)
            {
                RejectNumber(entry);
            }
            else if (entry.Caption(FileFormat.LabelLimit) is { } name && !names.TryAdd(number, name))
            {
                entry.Reject($"The state {number} is named twice.");
            }
        }

        return names;
    }

    private static void CheckFit(Section section, Tag tag)
    {
        foreach (var entry in section.All)
        {
            if (NumberOf(entry) is { } number && !tag.CanHold(number))
            {
                RejectNumber(entry);
            }
        }
    }

    private static long? NumberOf(Setting entry) =>
        Setting.ParseWideInteger(entry.Key) is { } number && number == (long)number ? (long)number : null;

    private static void RejectNumber(Setting entry) =>
        entry.Reject($"The state {Mistakes.Quote(entry.Key)} is no number that the tag can hold, or is its noValue.");

    /// <param name="CheckedFor">One of each kind of tag that its numbers have been held against.</param>
    private sealed record StateList(SortedDictionary<long, string> Names, HashSet<Tag> CheckedFor);

    /// <summary>Equal tags give the same answers to <see cref="Tag.CanHold"/>.</summary>
    private sealed class SameRawValues : IEqualityComparer<Tag>
    {
        public static readonly SameRawValues Instance = new();

        public bool Equals(Tag? x, Tag? y) => LayoutOf(x!) == LayoutOf(y!) && x!.NoValues.SequenceEqual(y!.NoValues);

        public int GetHashCode(Tag tag) =>
            tag.NoValues.Aggregate(LayoutOf(tag).GetHashCode(), (hash, marker) => HashCode.Combine(hash, marker));

        private static (TagType, (int, int)?, bool, int) LayoutOf(Tag tag) =>
            (tag.Type, tag.Bits, tag.IsSignMagnitude, tag.RegisterBytes);
    }
}
