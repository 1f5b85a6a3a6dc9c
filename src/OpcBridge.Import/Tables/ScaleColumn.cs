using System.Globalization;
using System.Text.RegularExpressions;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Tables;

/// <summary>Reads scales as the factor that a raw value is multiplied by.</summary>
internal sealed partial class ScaleColumn(ScaleMeaning meaning)
{
    private const int ExponentLimit = 12;

    /// <summary>Null, with a mistake that asks for a flag, if the column leaves a doubt.</summary>
    public static ScaleColumn? Of(int line, string heading, List<string> cells, TableOptions given, Mistakes mistakes)
    {
        var numbers = cells.Select(NumberOf).OfType<double>().ToList();
        var word = Headings.Word(heading);
        var isFactor = word is "scale" or "scaling" or "factor" or "scalefactor" or "scalingfactor";
        var meaning = given.Scale ?? word switch
        {
            _ when numbers.Count == 0 => ScaleMeaning.Multiply,
            "multiplier" or "resolution" => ScaleMeaning.Multiply,
            "divisor" or "divider" => ScaleMeaning.Divide,

            // Nobody divides by 0.1, but a 10 is written for both directions.
            _ when isFactor && numbers.TrueForAll(number => number is > 0 and <= 1) => ScaleMeaning.Multiply,
            "gain" when numbers.TrueForAll(number => number == 1) => ScaleMeaning.Multiply,
            _ => null,
        };
        if (meaning is null)
        {
            mistakes.Add(line, YamlText.Printable($"{Mistakes.Quote(heading)} does not say what is done to the raw "
                + "value. Add --scale multiply, divide, exponent (-1 is 0.1) or decimals (1 is 0.1)."));
        }

        return meaning is { } known ? new ScaleColumn(known) : null;
    }

    /// <summary>Whether a unit or a description holds a factor, as in "0.1 V" or "Hz x100".</summary>
    public static bool IsHiddenIn(string text) => Hidden().IsMatch(text);

    public double FactorOf(string cell)
    {
        var factor = (meaning, NumberOf(cell)) switch
        {
            _ when cell.Length == 0 => 1,
            _ when cell is ['/' or '÷', .. var divisor] => 1 / Plain(divisor),
            (ScaleMeaning.Multiply, { } number) => number,
            (ScaleMeaning.Divide, { } number) => 1 / number,
            (_, { } number) when double.IsInteger(number) && Math.Abs(number) <= ExponentLimit =>
                PowerOfTen((int)(meaning == ScaleMeaning.Exponent ? number : -number)),
            _ => null,
        };
        return factor is > 0 and < double.PositiveInfinity
            ? factor.Value
            : throw new NotImportableException($"Its scale {Mistakes.Quote(cell)} is not one clear number.");
    }

    private static double? NumberOf(string cell) =>
        cell is ['1', '/', .. var divisor] ? 1 / Plain(divisor) : Plain(cell.TrimStart('x', 'X', '×', '*'));

    // Parsing gives the number that is written back as 0.001, which Math.Pow does not promise.
    private static double PowerOfTen(int exponent) =>
        double.Parse(string.Create(CultureInfo.InvariantCulture, $"1e{exponent}"), CultureInfo.InvariantCulture);

    private static double? Plain(string cell)
    {
        var text = cell.Trim();
        var mark = WrittenNumber.DecimalMarkOf(text);

        // 1.000 and 1,000 are each one or a thousand, by the country.
        if (mark is null && text.AsSpan().ContainsAny('.', ','))
        {
            return null;
        }

        return WrittenNumber.Parse(text, mark ?? '.');
    }

    [GeneratedRegex(
        @"(?<![0-9])0[.,]0*1(?![0-9])|[x×*/÷] ?10+(?![0-9])(?<!0x10+)|10\^|\b(?:tenths|hundredths)\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex Hidden();
}
