using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Safety;

namespace OpcBridge.Configuration;

/// <summary>Reads the watchdogs of one file, and holds their safe values to its modules and to one another.</summary>
/// <param name="areBusesWhole">
/// False if the buses had mistakes. An output may then be missing through no fault of the watchdog.
/// </param>
internal sealed class WatchdogReader(IReadOnlyList<BusConfig> buses, bool areBusesWhole)
{
    private const int WatchdogLimit = 256;

    /// <summary>Of all watchdogs together.</summary>
    private const int OutputLimit = 4096;

    private readonly Names names = new("watchdog");
    private readonly Dictionary<string, Module?> modules = new(StringComparer.OrdinalIgnoreCase);
    private int outputCount;

    public List<WatchdogConfig> Read(Setting? setting) =>
        [.. (setting?.Items(WatchdogLimit) ?? []).Select(ReadOne).OfType<WatchdogConfig>()];

    private static void CheckInterlocks(List<Claim> own)
    {
        foreach (var claim in own.Where(claim => claim.Write.Value.IsOn))
        {
            foreach (var partner in claim.Module.Driver.Interlocks.PartnersOf(claim.Write.Point))
            {
                var other = own.Find(other => other.Write.Point == partner);
                if (other is null || (other.Write.Value.IsOn && own.IndexOf(other) < own.IndexOf(claim)))
                {
                    claim.Setting.Reject(
                        $"{claim.Write.Point.Name} cannot be on together with {partner.Name}, by an interlock. "
                            + $"Give {partner.Name} the safe value false in this watchdog.");
                }
            }
        }
    }

    private WatchdogConfig? ReadOne(Setting item)
    {
        if (item.Section("a watchdog") is not { } section)
        {
            return null;
        }

        var name = names.Claim(section.Require("name", "Plc"));
        var timeout = section.Require("timeoutMs", "2000")?.Milliseconds(10, FileFormat.Day);
        var (grace, onStop) =
            (section["graceMs"]?.Milliseconds(0, FileFormat.Day), section["onStop"]?.Choice<OnStop>());
        var claims = ReadOutputs(section.Require("outputs", "{ Line1.Press.DO.DO1: false }"));
        section.Finish();
        if (name is null || timeout is null)
        {
            return null;
        }

        var config = new WatchdogConfig(name, timeout.Value, claims.ConvertAll(claim => claim.ToOutput()));
        return config with { Grace = grace ?? config.Grace, OnStop = onStop ?? config.OnStop };
    }

    private List<Claim> ReadOutputs(Setting? setting)
    {
        List<Setting>? outputs = setting?.Section("the outputs") is { } section ? [.. section.All] : null;
        if (outputs is [] || (outputCount += outputs?.Count ?? 0) > OutputLimit)
        {
            setting?.Reject(outputs is []
                ? "outputs needs at least one output with its safe value, such as 'Line1.Press.DO.DO1: false'."
                : $"The watchdogs have more than the limit of {OutputLimit} outputs in all.");
            return [];
        }

        List<Claim> claims = [.. (outputs ?? []).SelectMany(ReadOutput).DistinctBy(claim => claim.Write.Point)];
        CheckInterlocks(claims);
        return claims;
    }

    private List<Claim> ReadOutput(Setting output)
    {
        if (FindPoint(output) is not var (module, point) || SafeValueReader.Read(output, point) is not { } value)
        {
            return [];
        }

        if (SafeValues.Expand(new PointWrite(point, value)) is not { } writes)
        {
            output.Reject($"The safe value {Mistakes.Quote($"{value}")} is out of range for {output.Key}.");
            return [];
        }

        List<Claim> claims = [.. writes.Select(write => new Claim(module, write, output))];
        if (writes.Select(module.Values.FindContradiction).FirstOrDefault(other => other is not null) is { } taken)
        {
            var rival = module.FirstClaims[taken];
            output.Reject(
                $"{output.Key} has another safe value on line {rival.Setting.Line}, as {rival.Setting.Key}. "
                    + "An output can have only one.");
        }

        foreach (var claim in claims)
        {
            module.Values.Add(claim.Write);
            module.FirstClaims.TryAdd(claim.Write.Point, claim);
        }

        return claims;
    }

    private (Module, Point)? FindPoint(Setting output)
    {
        var parts = output.Key.Split('.', 3);
        var module = parts is [var bus, var name, _] ? FindModule(bus, name) : null;
        var point = module?.Points.GetValueOrDefault(parts[2]);
        if (point is { IsWritable: true, IsSetting: false })
        {
            return (module!, point);
        }

        if (point is not null || areBusesWhole)
        {
            var likely = module?.Outputs.Search(parts[2]);
            output.Reject($"{Mistakes.Quote(output.Key)} " + point switch
            {
                { IsSetting: true } => "is a setting of its module, not an output.",
                not null => "is read-only, so it cannot be given a safe value.",
                _ when likely is not null => $"is no output. Did you mean {module!.Bus}.{module.Name}.{likely}?",
                _ => "is no output. Write its NodeId without ns=2;s=, such as Line1.Press.DO.DO1.",
            });
        }

        return null;
    }

    private Module? FindModule(string bus, string name)
    {
        if (!modules.TryGetValue($"{bus}.{name}", out var found))
        {
            found = modules[$"{bus}.{name}"] = (
                from line in buses
                where line.Name.Equals(bus, StringComparison.OrdinalIgnoreCase)
                from module in line.Modules
                where module.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
                where areBusesWhole || !module.Model.HasTags
                select new Module(
                    line.Name, module.Name, module.Model.CreateDetached(module.Options))).FirstOrDefault();
        }

        return found;
    }

    private sealed record Module(string Bus, string Name, ModuleDriver Driver)
    {
        public Dictionary<string, Point> Points { get; } =
            Driver.Points.ToDictionary(point => point.Path, StringComparer.OrdinalIgnoreCase);

        public HeldValues Values { get; } = new();

        public Dictionary<Point, Claim> FirstClaims { get; } = [];

        public Suggestions Outputs => field ??= new(
            [.. Points.Values.Where(point => point is { IsWritable: true, IsSetting: false }).Select(one => one.Path)]);
    }

    private sealed record Claim(Module Module, PointWrite Write, Setting Setting)
    {
        public SafeOutput ToOutput() => new(Module.Bus, Module.Name, Write.Point.Path, Write.Value);
    }
}
