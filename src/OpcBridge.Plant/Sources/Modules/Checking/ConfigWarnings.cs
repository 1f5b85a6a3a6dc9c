using OpcBridge.Bus.Ports;
using OpcBridge.Configuration;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Models;
using OpcBridge.Devices.Tags;
using OpcBridge.Plant.Sources.Modules.Moves;

namespace OpcBridge.Plant.Sources.Modules.Checking;

/// <summary>What is valid, but may not be what was meant. It may be asked while the lines run.</summary>
internal static class ConfigWarnings
{
    private static readonly Func<ModuleSource, BusPort, string?>[] ModuleChecks =
    [
        (module, _) => MoveStore.Describe(module.Placed, module.Driver.KnownLocations),
        (module, _) => OfOffsets(module.Placed),
        (module, _) => OfCommandWords(module.Placed),
        (module, _) => OfSignals(module.Placed),
        (module, _) => OfExponents(module),
        (module, _) => OfService(module),
        OfHostWatchdog,
    ];

    public static List<string> Of(IReadOnlyList<BusPort> ports, IEnumerable<WatchdogConfig> watchdogs)
    {
        List<string?> all = [];
        foreach (var port in ports)
        {
            all.Add(OfOverload(port));
            all.AddRange(ModuleChecks.SelectMany(check => port.Modules.Select(module => check(module, port))));
            all.Add(OfIdleClose(port));
            all.AddRange(SlipWarnings.Of(port.Config));
        }

        var claimed = watchdogs.SelectMany(watchdog => watchdog.Outputs).Select(output => output.Path).ToHashSet();
        all.AddRange(ports.SelectMany(port => port.Modules).SelectMany(module => OfSafeSignals(module, claimed)));
        return [.. all.OfType<string>()];
    }

    private static string? OfOverload(BusPort port)
    {
        var forecast = port.Line.Forecast();
        if (!forecast.Overloaded)
        {
            return null;
        }

        var warning = $"{port.Config.Name} {forecast.DescribeOverload()}";
        var mayBeEthernet = port.Config.Port.Kind == PortKind.ModbusTcp
            && port.Config.Modules[0].Station.Line == LineSettings.Default;
        return mayBeEthernet
            ? $"{warning} This assumes a gateway to a line at 9600 baud: "
                + "for a device on Ethernet itself, set baud: 4000000."
            : warning;
    }

    private static IEnumerable<string> OfSafeSignals(ModuleSource module, HashSet<string> claimed) =>
        from point in module.Driver.Points
        where point is { Tag: null, Name: "Signal" } && claimed.Contains($"{module.Path}.{point.Path}")
        select $"The safe value of {module.Path}.{point.Path} cannot be written if the output's type does not "
            + $"reach it, as 4-20 mA does not reach 0. Give it in percent, to {point.Group.Points[0].Path}.";

    // The file does not show this, so whoever reads it expects the module to be served.
    private static string? OfService(ModuleSource module) =>
        module.Placed.Module.IsEnabled && !module.Driver.Station.IsInService
            ? $"{module.Path} has been taken out of service. Write true to {module.Path}._Status.Enabled to serve it."
            : null;

    // It is fed once half its time has passed. That may wait for a neighbour's timeout, and be lost at each try.
    private static string? OfHostWatchdog(ModuleSource module, BusPort port)
    {
        if (module.Driver.Options.HostWatchdog is not { Timeout.Ticks: > 0 } watchdog)
        {
            return null;
        }

        var longestMiss = port.Modules.Max(other => other.Driver.Station.LongestMiss);
        var delay = longestMiss * (module.Driver.Station.Settings.Retries + 2);
        return delay > watchdog.Timeout / 2
            ? $"{module.Path}'s hostWatchdog may trip on lost frames. "
                + $"Raise its timeoutMs to {Math.Ceiling(delay.TotalSeconds * 2) * 1000}."
            : null;
    }

    private static string? OfIdleClose(BusPort port)
    {
        var idle = port.Config.Modules.Min(module => module.Station.IdleClose);
        var polls = port.Modules.SelectMany(module => module.Driver.Station.Polls.ToArray());
        return polls.Any(poll => poll.Interval <= idle)
            ? $"{port.Config.Name} is polled more often than idleCloseMs, so its connection is never closed. "
                + "Raise pollMs."
            : null;
    }

    private static string? OfExponents(ModuleSource module) =>
        module.Driver.Groups.FirstOrDefault(group => group.IsReadInParts) is { } group
            ? $"{module.Path}.{group.Points[0].Path} cannot be read together with its exponent, so it will be "
                + "Uncertain. If the exponent never changes, give scale as a number."
            : null;

    private static string? OfSignals(PlacedModule placed)
    {
        var module = placed.Module;
        var hasUnknownSignals = module is { Model.Channels: [], Options: { HasSettings: true, Channels: { } slots } }
            && slots.Contains(ChannelKind.AO);
        return hasUnknownSignals
            ? $"{placed.Path} may give current or voltage, so its Signal nodes may be in the wrong unit. "
                + $"Set model to the whole code on its label, such as {ModelCatalog.FamilyOf(module.Model)!.Example}."
            : null;
    }

    // A bit is written by writing its register back, and nothing says which of the others clear themselves.
    private static string? OfCommandWords(PlacedModule placed)
    {
        var profile = placed.Module.Options.Profile;
        if (profile is null || profile.WriteFunctions.Contains(WriteFunction.RegisterBits))
        {
            return null;
        }

        var written = profile.Tags.Where(tag => tag is { Table: ModbusTable.Holding, IsWritable: true }).ToList();
        var bits = written.Where(tag => tag.SharesRegisters).Select(tag => tag.Offset).ToHashSet();
        var word =
            written.Find(tag => tag is { SharesRegisters: false, ReadsBack: false } && bits.Contains(tag.Offset));
        return word is null
            ? null
            : $"{placed.Path}.{word.Path} has readback: false, and another tag writes one bit of its register, which "
                + "may send a command bit again. Give each bit that clears itself a tag with readback: false.";
    }

    // Some devices do have registers there, so it is no mistake.
    private static string? OfOffsets(PlacedModule placed)
    {
        var tag = placed.Module.Options.Profile?.Tags.FirstOrDefault(LooksLikeReference);
        return tag is null
            ? null
            : $"{placed.Path}.{tag.Path} has offset {tag.Offset}. "
                + $"If a manual counts from {tag.Offset / 10_000}0001, it is {(tag.Offset % 10_000) - 1}.";
    }

    private static bool LooksLikeReference(Tag tag) => (tag.Table, tag.Offset)
        is (ModbusTable.Holding, > 40_000 and < 50_000) or (ModbusTable.Input, > 30_000 and < 40_000);
}
