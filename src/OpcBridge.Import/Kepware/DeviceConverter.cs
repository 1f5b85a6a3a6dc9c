using static OpcBridge.Import.NotImportableException;

namespace OpcBridge.Import.Kepware;

/// <summary>Gives a module the settings and the tags of a project's device.</summary>
internal sealed class DeviceConverter(ProjectNode device, Entry module, ImportNotes notes, bool pollsOnlyWatched)
{
    private static readonly string[] PaddingKeys = ["DEVICE_LEADING_BYTES", "DEVICE_TRAILING_BYTES"];

    public void Fill()
    {
        Require(
            device.Integer("DEVICE_MODEL") is null or 0,
            "Its model is not plain Modbus, and has addresses of its own.");
        Require(
            device.Flag("DEVICE_DATA_COLLECTION") ?? true,
            "Its data collection is disabled. Enable it in Kepware to import it.");
        Require(
            device.Flag("DEVICE_SIMULATED") != true, "It is simulated, and here its writes would reach a real device.");

        var functions = ReadWriteFunctions();
        AddTiming();
        if (functions is not [5, 6, 15, 16])
        {
            module.With("writeFunctions", functions);
        }

        var tags = new ProjectTags(device);
        var rules = ReadRules();
        new TagConverter(module, rules, notes).Fill(tags.Rows, tags.GroupDescriptions);
        foreach (var group in tags.EmptyGroups)
        {
            notes.LeaveOut(group.Line, $"{module.Path}.{group.Name}", "It has no tags.");
        }

        foreach (var key in PaddingKeys)
        {
            if (device.Integer(key) is { } count and not 0)
            {
                Note($"Its {key} of {count} is not carried over, so reads may fail.");
            }
        }

        if (rules.ModiconBits)
        {
            Note("Its Modicon bit order is applied to the bits of registers, and not to whole registers.");
        }
    }

    private void Note(string change) => notes.Note(module.Line, module.Path, change);

    private int[] ReadWriteFunctions()
    {
        (int Code, bool IsUsed)[] functions =
        [
            (5, device.Flag("DEVICE_MODBUS_FUNCTION_05") ?? true),
            (6, device.Flag("DEVICE_MODBUS_FUNCTION_06") ?? true),
            (15, true),
            (16, true),
            (22, device.Flag("DEVICE_HOLDING_REGISTER_BIT_MASK_WRITES") ?? false),
        ];
        return [.. functions.Where(function => function.IsUsed).Select(function => function.Code)];
    }

    private void AddTiming()
    {
        module.With("timeoutMs", Clamp("timeoutMs", device.Integer("DEVICE_REQUEST_TIMEOUT_MILLISECONDS"), 5, 10_000));

        // Kepware counts the first attempt too.
        module.With("retries", Clamp("retries", device.Integer("DEVICE_RETRY_ATTEMPTS") - 1, 0, 10));
        var gap = Clamp("gapMs", device.Integer("DEVICE_INTER_REQUEST_DELAY_MILLISECONDS"), 0, 1000);
        if (gap > 0)
        {
            module.With("gapMs", gap);
        }
    }

    private int? Clamp(string key, int? value, int lowest, int highest)
    {
        if (value < lowest || value > highest)
        {
            Note($"Its {key} would be {value}, and is brought within {lowest} to {highest}.");
        }

        return value is { } given ? Math.Clamp(given, lowest, highest) : null;
    }

    private DeviceRules ReadRules()
    {
        const int NoFasterThanRate = 1, AllAtRate = 2, OnDemand = 3;
        var usual = new DeviceRules();
        var scanMode = device.Integer("DEVICE_SCAN_MODE");
        return new DeviceRules
        {
            ZeroBased = device.Flag("DEVICE_ZERO_BASED_ADDRESSING") ?? usual.ZeroBased,
            ZeroBasedBits = device.Flag("DEVICE_ZERO_BASED_BIT_ADDRESSING") ?? usual.ZeroBasedBits,
            ModiconBits = device.Flag("DEVICE_MODICON_BIT_ORDER") ?? usual.ModiconBits,
            SwapsBytes = !device.Flag("DEVICE_MODBUS_BYTE_ORDER") ?? usual.SwapsBytes,
            FirstWordLow = device.Flag("DEVICE_FIRST_WORD_LOW") ?? usual.FirstWordLow,
            FirstDWordLow = device.Flag("DEVICE_FIRST_DWORD_LOW") ?? usual.FirstDWordLow,
            LongsAreDecimal = device.Flag("DEVICE_TREAT_LONGS_AS_DOUBLE_PRECISION_UNSIGNED_DECIMAL")
                ?? usual.LongsAreDecimal,
            BlockSize =
                new[] { device.Integer("DEVICE_HOLDING_REGISTERS"), device.Integer("DEVICE_INTERNAL_REGISTERS") }.Min()
                    ?? usual.BlockSize,
            ScanRate = scanMode is NoFasterThanRate or AllAtRate ? device.Integer("DEVICE_SCAN_MODE_RATE_MS") : null,
            PollsOnlyWatched = pollsOnlyWatched || scanMode == OnDemand,
        };
    }
}
