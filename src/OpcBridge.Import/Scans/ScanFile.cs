using System.Text;
using System.Text.Json;
using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Ports;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Models;
using OpcBridge.Devices.Scanning;

namespace OpcBridge.Import.Scans;

/// <summary>Writes findings as a configuration, with all that is in doubt as comments.</summary>
public static class ScanFile
{
    private const string Indent = "      ";

    /// <summary>Null if no finding can be served, since a bus needs a module.</summary>
    /// <param name="remarks">What there is to say of the scan as a whole.</param>
    public static string? Write(
        string port, Rs485Mode rs485, IReadOnlyList<Finding> findings, IEnumerable<string> remarks)
    {
        List<Finding> served =
        [
            .. findings.Where(finding => finding.Model?.CanBeAt(finding.At.Address, finding.At.Line) == true)
                .DistinctBy(finding => (finding.At.Address, finding.At.Protocol)),
        ];
        if (served.Count == 0)
        {
            return null;
        }

        var bus = served.CountBy(finding => finding.At.Line with { StopBits = 1 }).MaxBy(line => line.Value).Key;
        List<string> lines =
        [
            "# Written by opcbridge scan. "
                + "Names become NodeIds, so rename the bus and the modules before a client uses them.",
            "# With no server section, a client needs a trusted certificate and a user: see docs/security.md.",
            .. remarks.Select(remark => $"# {remark}"),
            "version: 1",
            "buses:",
            "  - name: Line1",
            $"    port: {Quote(port)}",
        ];
        if (rs485 != Rs485Mode.Off)
        {
            lines.Add($"    rs485: {NameOf(rs485)}");
        }

        lines.Add($"    baud: {bus.BaudRate}");
        lines.Add($"    parity: {NameOf(bus.Parity)}");
        if (MayOverload(served))
        {
            lines.Add("    pollMs: 0  # as often as the line allows; opcbridge check says how often that is");
        }

        lines.Add("    modules:");
        foreach (var finding in findings.OrderBy(finding => finding.At.Address))
        {
            lines.AddRange(finding.Notes.Prepend($"{finding}.").Select(comment => $"{Indent}# {comment}"));
            if (finding.Model is { } model)
            {
                lines.Add($"{Indent}{(served.Contains(finding) ? "" : "# Left out: ")}- {Entry(model, finding, bus)}");
            }
        }

        return string.Join('\n', lines) + '\n';
    }

    /// <summary>A module as an item of <c>modules:</c>, on a bus with these line settings.</summary>
    public static string Entry(ModuleModel model, Finding finding, LineSettings bus)
    {
        var place = finding.At;
        var line = place.Line;
        var inSecondProtocol = place.Protocol != model.Protocols[0];
        var family = ModelCatalog.Scannable.Single(one => one.Includes(model));
        var name = (family is ListedFamily ? model : family.Model).Name;
        string?[] keys =
        [
            $"name: {name}_{place.Address}{(inSecondProtocol ? $"_{place.Protocol}" : "")}",
            $"model: {model.Name}",
            $"address: {place.Address}",
            line.BaudRate != bus.BaudRate ? $"baud: {line.BaudRate}" : null,
            line.Parity != bus.Parity ? $"parity: {NameOf(line.Parity)}" : null,
            line.StopBits != bus.StopBits ? $"stopBits: {line.StopBits}" : null,
            model.Protocols.Count > 1 ? $"protocol: {NameOf(place.Protocol)}" : null,
            place.Checksum ? "checksum: true" : null,
            model.Channels is [] && finding.Channels is { } channels
                ? $"channels: [{string.Join(", ", channels)}]"
                : null,
            finding.Timeout > new StationSettings("").Timeout
                ? $"timeoutMs: {Math.Min((int)finding.Timeout.Value.TotalMilliseconds, 10_000)}"
                : null,
        ];
        return $"{{ {string.Join(", ", keys.OfType<string>())} }}";
    }

    // A read of inputs, with its silences and the turnaround, takes about as long as 28 characters.
    private static bool MayOverload(List<Finding> served) =>
        served.Sum(finding => finding.At.Line.WireTime(28).TotalMilliseconds)
            > new ModuleOptions(1).InputInterval.TotalMilliseconds;

    private static string NameOf(Enum value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    private static string Quote(string text) => $"\"{string.Concat(text.EnumerateRunes().Select(Escape))}\"";

    // YAML takes some characters for line breaks even within quotes, so all but letters and plain ASCII are escaped.
    private static string Escape(Rune rune) => rune.Value switch
    {
        '"' or '\\' => $"\\{rune}",
        >= ' ' and <= '~' => rune.ToString(),
        _ when rune.IsBmp && Rune.IsLetter(rune) => rune.ToString(),
        _ => $"\\U{rune.Value:X8}",
    };
}
