using System.Globalization;
using System.Text.RegularExpressions;

namespace OpcBridge.Import;

/// <summary>
/// Numbers as spreadsheets write them, with a decimal point or comma, and perhaps with thousands set apart.
/// </summary>
internal static partial class WrittenNumber
{
    /// <summary>
    /// The decimal mark that the number itself shows: none for 12, and none for 4.095, which could be either.
    /// </summary>
    public static char? DecimalMarkOf(string text)
    {
        var last = text.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0 || OneGroup().IsMatch(text))
        {
            return null;
        }

        // A mark that is repeated, as in 1.000.000, sets thousands apart.
        return text.IndexOf(text[last]) == last ? text[last] : Other(text[last]);
    }

    public static double? Parse(string text, char decimalMark)
    {
        var parts = text.Replace('\u2212', '-').Split(decimalMark);
        if (Grouped().IsMatch(parts[0]))
        {
            parts[0] = string.Concat(parts[0].Where(c => char.IsAsciiDigit(c) || c == '-'));
        }

        if (parts[0].Contains(Other(decimalMark)))
        {
            return null;
        }

        var isNumber = double.TryParse(
            string.Join('.', parts), NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) ? number : null;
    }

    private static char Other(char mark) => mark == '.' ? ',' : '.';

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,'\u2019\s][0-9]{3})+$")]
    private static partial Regex Grouped();
}
