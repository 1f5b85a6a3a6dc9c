using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Ignition;

/// <summary>Turns a tag export into a bus for each port, and a module for each unit of a device.</summary>
/// <param name="keepWritable">Whether a tag that says nothing of readOnly is writable.</param>
public sealed class IgnitionConverter(Func<string, DeviceSettings> settingsOf, bool keepWritable, ImportNotes notes)
{
    private readonly Dictionary<string, (string Name, Entry Entry)> buses = [];
    private readonly Dictionary<Entry, string[]> nodeIds = [];

    /// <summary>Null, with mistakes added, if the file cannot be read or a setting is missing.</summary>
    public List<Entry>? Convert(string text, Mistakes mistakes)
    {
        try
        {
            return ToBuses(text, mistakes);
        }
        catch (ImportTooLargeException e)
        {
            mistakes.Add(0, e.Message);
            return null;
        }
    }

    /// <summary>The table of old and new NodeIds, as CSV, for the tags that are still in the buses.</summary>
    public string NodeIdTable(List<Entry> kept) => NodeIdCsv.Write(
        kept.SelectMany(bus => bus.Items).SelectMany(module => module.Items).Select(tag => nodeIds[tag]));

    private List<Entry>? ToBuses(string text, Mistakes mistakes)
    {
        if (ExportNode.Parse(text, mistakes) is not { } root
            || new TagTree(notes).Flatten(root, mistakes) is not { } tags)
        {
            return null;
        }

        var devices = tags.Select(tag => notes.Try(tag.Line, tag.Path, () => new Source(tag, ItemPath.Of(tag))))
            .OfType<Source>().GroupBy(source => source.Item.Device, StringComparer.OrdinalIgnoreCase).ToList();

        // The caller learns of each device, even if a limit ends the import before that device is reached.
        var allSettings = devices.ConvertAll(device => settingsOf(device.Key));
        foreach (var (device, settings) in devices.Zip(allSettings))
        {
            if (settings.Port == DeviceSettings.NoPort)
            {
                notes.LeaveOut(device.First().Tag.Line, device.Key, "The port of this device is given as none.");
            }
            else if (Missing(settings, [.. device.Select(source => source.Item)]).ToList() is [_, ..] missing)
            {
                mistakes.Add(device.First().Tag.Line, YamlText.Printable(
                    $"The file holds no settings for the device {Mistakes.Quote(device.Key)}. "
                        + $"Add {string.Join(", ", missing)}."));
            }
            else
            {
                Add(device, settings);
            }
        }

        return mistakes.Count > 0 ? null : [.. buses.Values.Select(bus => bus.Entry).Where(bus => bus.TagCount > 0)];
    }

    private static IEnumerable<string> Missing(DeviceSettings given, List<ItemPath> items)
    {
        // On a serial line, unit 0 is a broadcast, which no device answers.
        var isSerial = given.Port?.StartsWith("modbus-tcp:", StringComparison.OrdinalIgnoreCase) == false;
        (bool IsMissing, string Flag, string Value)[] needs =
        [
            (given.Port is null, "port", "PORT"),
            (given.ZeroBased is null, "zero-based", "true|false"),
            (given.ReverseWords is null && items.Exists(item => TagTypes.RegistersOf(item.Type) > 1),
                "reverse-words", "true|false"),
            (given.ReverseStrings is null && items.Exists(item => item.Length is not null),
                "reverse-strings", "true|false"),
            (given.Address is null && isSerial && items.Exists(item => item.Unit is null), "address", "N"),
        ];
        return needs.Where(need => need.IsMissing).Select(need => $"--{need.Flag} \"{items[0].Device}={need.Value}\"");
    }

    private void Add(IGrouping<string, Source> device, DeviceSettings settings)
    {
        var name = PlainDraft.NamePart(device.Key);
        var line = device.First().Tag.Line;
        if (!buses.TryGetValue(settings.Port!, out var bus))
        {
            bus = (name, new Entry(line, device.Key, "modules").With("name", name)
                .With("port", settings.Port).With("baud", settings.Baud).With("parity", settings.Parity)
                .With("stopBits", settings.StopBits));
            buses[settings.Port!] = bus;
        }

        foreach (var unit in device.GroupBy(source => source.Item.Unit ?? settings.Address ?? 0))
        {
            var moduleName = bus.Name == name ? $"Unit{unit.Key}" : $"{name}_Unit{unit.Key}";
            var module = new Entry(unit.First().Tag.Line, $"{bus.Name}.{moduleName}", "tags").With("name", moduleName)
                .With("model", "modbus").With("address", unit.Key)
                .With("order", settings.ReverseWords == true ? "CDAB" : "ABCD");
            foreach (var (tag, item) in unit)
            {
                List<string> said = [];
                if (notes.Try(tag.Line, tag.Path, () => TagMapping.Convert(tag, item, settings, keepWritable, said.Add))
                    is { } entry)
                {
                    module.Items.Add(entry);
                    said.ForEach(note => notes.Note(tag.Line, tag.Path, note));
                    nodeIds[entry] =
                        [tag.Path, $"ns=1;s={item.Text}", $"ns=2;s={module.Path}.{TagMapping.NameOf(tag)}"];
                }
            }

            if (module.TagCount > 0)
            {
                bus.Entry.Items.Add(module);
            }
        }

        if (!keepWritable && device.Any(source => source.LeavesWritingOpen))
        {
            notes.Note(line, device.Key, "Its tags without readOnly are read-only. --keep-writable changes that.");
        }
    }

    private sealed record Source(ExportedTag Tag, ItemPath Item)
    {
        public bool LeavesWritingOpen => Item.Table is "coil" or "holding" && Tag.Node("readOnly") is null;
    }
}
