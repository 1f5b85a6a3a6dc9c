using System.Globalization;
using System.Text.RegularExpressions;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Ignition;

/// <summary>The parameters of a UDT instance, and of the instances around it.</summary>
/// <param name="layers">The instance, then what it overrides.</param>
internal sealed partial class ParameterScope(
    string instance, List<ExportNode> layers, ParameterScope? outer, TextBudget budget)
{
    private const int LengthLimit = 4096;

    private readonly Dictionary<string, string?> known = new(StringComparer.OrdinalIgnoreCase);

    private string Instance => instance;

    /// <summary>The text of a property, with its parameters filled in.</summary>
    public static string Resolve(ExportNode value, ParameterScope? scope, TextBudget budget)
    {
        if (value.Text is { } text)
        {
            budget.Count(text.Length);
            return text;
        }

        if (value["bindType"]?.Text != "parameter" || value["binding"]?.Text is not { } binding)
        {
            throw new NotImportableException($"The value on line {value.Line} is bound to something but a parameter.");
        }

        budget.Count(binding.Length);
        var length = binding.Length;
        return Reference().Replace(binding, match =>
        {
            var filled = scope?.Evaluate(match.Groups[1].Value) ?? throw new NotImportableException(
                $"Its parameter {Mistakes.Quote(match.Value)} has no value, or is too involved an expression.");
            budget.Count(filled.Length);
            length += filled.Length;
            if (length > LengthLimit)
            {
                throw new NotImportableException($"Its parameters come to more than {LengthLimit} characters.");
            }

            return filled;
        });
    }

    [GeneratedRegex(@"\{([^{}]*)\}")]
    private static partial Regex Reference();

    // A name, then perhaps a factor, an addend and the zeros to pad to: Base*2+10|000.
    [GeneratedRegex(@"^([^-+*|]+)(?:\* *([0-9]{1,6}) *)?(?:([-+]) *([0-9]{1,6}) *)?(?:\|(0{1,9}))?$")]
    private static partial Regex Arithmetic();

    private string? Evaluate(string expression)
    {
        if (ValueOf(expression) is { } whole)
        {
            return whole;
        }

        var culture = CultureInfo.InvariantCulture;
        if (Arithmetic().Match(expression) is not { Success: true, Groups: var parts }
            || !int.TryParse(ValueOf(parts[1].Value.Trim()), culture, out var number))
        {
            return null;
        }

        var factor = parts[2].Success ? long.Parse(parts[2].Value, culture) : 1;
        var addend = parts[4].Success ? long.Parse(parts[3].Value + parts[4].Value, culture) : 0;
        return ((number * factor) + addend).ToString(parts[5].Value, culture);
    }

    private string? ValueOf(string name)
    {
        if (!known.TryGetValue(name, out var text))
        {
            text = LookUp(name);
            known[name] = text;
        }

        return text;
    }

    private string? LookUp(string name)
    {
        foreach (var layer in layers)
        {
            if (ValueIn(layer["parameters"]?[name]) is { } value)
            {
                return Resolve(value, outer, budget);
            }
        }

        return name switch
        {
            "InstanceName" => instance,
            "ParentInstanceName" => outer?.Instance,
            _ => outer?.ValueOf(name),
        };
    }

    // A parameter is a bare value, a binding, or an object such as { "dataType": "Integer", "value": 10 }.
    private static ExportNode? ValueIn(ExportNode? parameter) =>
        parameter?.Text is not null || parameter?["bindType"] is not null ? parameter : parameter?["value"];
}
