using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;

namespace OpcBridge.Import.Kepware;

/// <summary>Turns the tags of one Kepware device into those of a module.</summary>
public sealed class TagConverter(Entry module, DeviceRules rules, ImportNotes notes)
{
    public const int TagLimit = FileFormat.TagLimit;

    private const int GroupDepthLimit = 8;
    private const int DefaultScanRate = 100;
    private const int SlowestScanRate = 86_400_000;

    private static readonly Dictionary<string, string> Types = new()
    {
        ["BOOLEAN"] = "bool",
        ["SHORT"] = "int16",
        ["WORD"] = "uint16",
        ["LONG"] = "int32",
        ["DWORD"] = "uint32",
        ["LLONG"] = "int64",
        ["QWORD"] = "uint64",
        ["FLOAT"] = "float32",
        ["DOUBLE"] = "float64",
        ["BCD"] = "bcd16",
        ["LBCD"] = "bcd32",
        ["STRING"] = "string",
    };

    private readonly Dictionary<string, Entry> groups = [];
    private readonly Dictionary<string, int> lines = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(Entry Tag, int Rate)> rates = [];
    private int widest;

    internal static string TooManyTags =>
        $"The file has more than the limit of {TagLimit:N0} tags, which is all that a configuration holds. Divide it.";

    /// <summary>Gives the module its tags, and the keys that follow from them.</summary>
    /// <param name="groupComments">The descriptions of groups, by their path in the device.</param>
    public void Fill(IReadOnlyList<TagRow> rows, IReadOnlyDictionary<string, string>? groupComments = null)
    {
        if (rows.Count == 0)
        {
            throw new NotImportableException("It has no tags.");
        }

        foreach (var row in rows)
        {
            if (notes.Try(row.Line, PathOf(row.Name), () => Convert(row)) is { } tag)
            {
                ParentOf(row.Name, row.Line, groupComments).Items.Add(tag);
            }
        }

        if (rates.Count == 0)
        {
            throw new NotImportableException("None of its tags is left.");
        }

        // The commonest rate becomes the module's, so that only the exceptions are written at their tags.
        var usual = rates.CountBy(tag => tag.Rate).MaxBy(count => count.Value).Key;
        rates.ForEach(tag => tag.Tag.With("pollMs", tag.Rate == usual ? null : tag.Rate));

        // Kepware reads a string or an array in one piece, so the device can answer a read of that size.
        module.With("order", rules.Order).With("maxRead", Math.Clamp(Math.Max(rules.BlockSize, widest), 1, 125))
            .With("pollMs", usual).With("dynamicTags", rules.DynamicTags);
    }

    private static int RegistersOf(KepwareAddress address, string type)
    {
        if (address.HoldsBits)
        {
            return 0;
        }

        return address.Length is { } bytes ? (bytes + 1) / 2 : (address.Count ?? 1) * TagTypes.RegistersOf(type);
    }

    /// <summary>The only type that the address allows; null for whole registers, which allow any number.</summary>
    private static string? TypeFixedBy(KepwareAddress address) => address switch
    {
        { HoldsBits: true } or { Bit: not null } => "bool",
        { Length: not null } => "string",
        _ => null,
    };

    private static string? TextOf(string cell)
    {
        var line = string.Concat(cell.Select(c => char.IsControl(c) ? ' ' : c)).Trim();
        return line.Length > 0 ? line : null;
    }

    private static void AddScale(Entry tag, TagRow row, Action<string> note)
    {
        var curve = row.Word(Column.Scaling) switch
        {
            "LINEAR" => null,
            "SQUAREROOT" => "sqrt",
            _ => throw row.Unfit(Column.Scaling, "is neither Linear nor Square Root"),
        };
        double End(Column column) =>
            row.Number(column) ?? throw row.Unfit(column, "is empty, and its scaling needs it");
        var sign = row.Flag(Column.NegateValue) ? -1 : 1;
        double[] raw = [End(Column.RawLow), End(Column.RawHigh)];
        double[] to = [sign * End(Column.ScaledLow), sign * End(Column.ScaledHigh)];
        var clamp = (row.Flag(Column.ClampLow), row.Flag(Column.ClampHigh)) switch
        {
            (true, true) => "both",
            (true, _) => "low",
            (_, true) => "high",
            _ => null,
        };
        var word = row.Word(Column.ScaledDataType);
        var type = word switch
        {
            "" or "DEFAULT" or "DOUBLE" => null,
            "CHAR" => "int16",
            "BYTE" => "uint16",
            _ => Types.GetValueOrDefault(word) ?? throw row.Unfit(Column.ScaledDataType, "is no type of number"),
        };
        if (word is "CHAR" or "BYTE")
        {
            note($"Its scaled value had 8 bits, and is now {type}.");
        }

        tag.With("scale", new Entry(row.Line, tag.Path).With("raw", raw).With("to", to).With("curve", curve)
            .With("clamp", clamp).With("type", type));
    }

    private static void AddAccess(Entry tag, TagRow row, KepwareAddress address, Action<string> note)
    {
        var access = row.Word(Column.ClientAccess) switch
        {
            "" => null,
            "RO" or "R" or "READONLY" => "RO",
            "RW" or "READWRITE" => "RW",
            "WO" or "W" or "WRITEONLY" => "WO",
            _ => throw row.Unfit(Column.ClientAccess, "is not RO, R/W or WO"),
        };
        if (address.Table is "discrete" or "input")
        {
            // Kepware cannot write to these either, whatever the tag says.
            return;
        }

        if (access is null)
        {
            note("Its access is not given, so it is read-only.");
        }

        tag.With("writable", access is "RW" or "WO" ? true : null).With("readable", access == "WO" ? false : null);
    }

    private string PathOf(string name) => $"{module.Path}.{name}";

    private Entry Convert(TagRow row)
    {
        var parts = row.Name.Split('.');
        if (parts.Any(part => part.Length == 0 || part != part.Trim()) || parts.Length > GroupDepthLimit + 1)
        {
            throw row.Unfit(
                Column.TagName, $"has an empty part, a space beside a dot, or more than {GroupDepthLimit} groups");
        }

        if (lines.TryGetValue(row.Name, out var first))
        {
            throw new NotImportableException($"Its name is taken by the tag on line {first}.");
        }

        // They are told only if the tag is carried over.
        List<string> doubts = [];
        var address = KepwareAddress.Of(row, rules, doubts.Add);
        var type = TypeOf(row, address);
        var swapsHalves = TagTypes.RegistersOf(type) == 4 && rules.FirstWordLow != rules.FirstDWordLow;
        var tag = new Entry(row.Line, PathOf(row.Name)) { Comment = row[Column.Address] }
            .With("name", parts[^1]).With("table", address.Table).With("offset", address.Offset)
            .With("type", type == "bool" ? null : type).With("bit", address.Bit).With("length", address.Length)
            .With("count", address.Count);
        if (type == "string" && address.IsLowByteFirst != rules.SwapsBytes)
        {
            tag.With("order", address.IsLowByteFirst ? "BADC" : "ABCD");
        }

        tag.With("swapHalves", swapsHalves ? true : null);
        AddAccess(tag, row, address, doubts.Add);
        if (row.Word(Column.Scaling) is not ("" or "NONE"))
        {
            AddScale(tag, row, doubts.Add);
        }

        tag.WithCaption("unit", type is "bool" or "string" ? null : TextOf(row[Column.EngUnits]))
            .WithCaption("description", TextOf(row[Column.Description]))
            .With("poll", rules.PollsOnlyWatched ? "watched" : null);
        var rate = rules.ScanRate ?? row.Number(Column.ScanRate) ?? DefaultScanRate;
        if (rate is < 0 or > SlowestScanRate)
        {
            doubts.Add("Its scan rate is not within a day, so it is read once a day.");
            rate = SlowestScanRate;
        }

        rates.Add((tag, (int)rate));
        lines.Add(row.Name, row.Line);
        widest = Math.Max(widest, RegistersOf(address, type));
        doubts.ForEach(doubt => notes.Note(row.Line, tag.Path, doubt));
        return tag;
    }

    private string TypeOf(TagRow row, KepwareAddress address)
    {
        var word = row.Word(Column.DataType);
        var isArray = word.EndsWith("ARRAY", StringComparison.Ordinal);
        var fixedType = TypeFixedBy(address);
        var element = isArray ? word[..^"ARRAY".Length] : word;
        var type = word is "" or "DEFAULT" ? fixedType ?? "uint16" : Types.GetValueOrDefault(element);
        var fitsAddress = fixedType is null ? type != "string" : type == fixedType;
        var problem = type switch
        {
            null => "is no type that Modbus tags have",
            "bool" when fixedType is null =>
                "needs a bit in its address. A spreadsheet drops .0, and the first zero of a coil",
            _ when !fitsAddress => $"does not fit its address {Mistakes.Quote(row[Column.Address])}",
            _ when isArray && address.Count is null => "needs a size in its address, such as [4]",
            "int32" or "uint32" when rules.LongsAreDecimal =>
                "is read with Treat Longs as Decimals, which OpcBridge lacks",
            _ => null,
        };
        return problem is null ? type! : throw row.Unfit(Column.DataType, problem);
    }

    private Entry ParentOf(string name, int line, IReadOnlyDictionary<string, string>? comments)
    {
        var dot = name.LastIndexOf('.');
        if (dot < 0)
        {
            return module;
        }

        var path = name[..dot];
        if (!groups.TryGetValue(path, out var group))
        {
            group = new Entry(line, PathOf(path), "tags") { Comment = comments?.GetValueOrDefault(path) }
                .With("group", path.Split('.')[^1]);
            groups[path] = group;
            ParentOf(path, line, comments).Items.Add(group);
        }

        return group;
    }
}
