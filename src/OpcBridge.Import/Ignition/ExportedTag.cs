using System.Globalization;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Ignition;

/// <summary>A tag as its UDT types and overrides leave it.</summary>
/// <param name="Layers">The tag, then what it overrides.</param>
internal sealed record ExportedTag(
    int Line, string[] Parts, List<ExportNode> Layers, ParameterScope? Scope, TextBudget Budget)
{
    public string Path => string.Join('/', Parts);

    public string? this[string key] => Node(key) is { } value ? ParameterScope.Resolve(value, Scope, Budget) : null;

    public ExportNode? Node(string key) => Layers.Select(layer => layer[key]).FirstOrDefault(node => node is not null);

    public bool? Flag(string key)
    {
        if (this[key] is not { } text)
        {
            return null;
        }

        return bool.TryParse(text, out var flag) ? flag : throw Unfit(key, "is neither true nor false");
    }

    public double? Number(string key)
    {
        if (this[key] is not { } text)
        {
            return null;
        }

        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) ? number : throw Unfit(key, "is no number");
    }

    public NotImportableException Unfit(string key, string problem) =>
        new($"Its {key} {Mistakes.Quote(this[key] ?? "")} {problem}.");
}
