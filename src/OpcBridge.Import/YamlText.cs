using System.Buffers;
using System.Globalization;
using System.Text;

namespace OpcBridge.Import;

/// <summary>Writes values so that a user's text stays text, in YAML, in a comment and on a terminal.</summary>
internal static class YamlText
{
    private static readonly HashSet<string> Reserved = new(
        ["null", "true", "false", "yes", "no", "on", "off"], StringComparer.OrdinalIgnoreCase);

    private static readonly SearchValues<char> PlainAscii =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-./()% ");

    public static string Of(object value) => value switch
    {
        string text => IsPlain(text) ? text : $"\"{Printable(text.Replace("\\", "\\\\").Replace("\"", "\\\""))}\"",
        bool flag => flag ? "true" : "false",

        // Adding zero turns the -0 of a negated scale into 0.
        double number => (number + 0.0).ToString(CultureInfo.InvariantCulture),
        Entry map => $"{{ {string.Join(", ", map.Keys.Select(key => $"{key.Key}: {key.Value}"))} }}",
        Array list => $"[{string.Join(", ", list.Cast<object>().Select(Of))}]",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    /// <summary>One line, with an escape for each character that would steer a parser or a terminal.</summary>
    public static string Printable(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var printable = new StringBuilder(text.Length);
        foreach (var c in text)
        {
            if (Steers(c))
            {
                printable.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}");
            }
            else
            {
                printable.Append(c);
            }
        }

        return printable.ToString();
    }

    private static bool Steers(char c) => c >= '\uFFFD' || char.GetUnicodeCategory(c)
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator
            or UnicodeCategory.ParagraphSeparator;

    /// <summary>Whether YAML reads it as this same text without quotes.</summary>
    private static bool IsPlain(string text)
    {
        var startsAsWord = text is [var first, ..] && (char.IsLetter(first) || first is '/' or '°');
        if (!startsAsWord || text.EndsWith(' ') || Reserved.Contains(text))
        {
            return false;
        }

        return !text.AsSpan().ContainsAnyExcept(PlainAscii)
            || text.All(c => char.IsLetterOrDigit(c) || c == '°' || PlainAscii.Contains(c));
    }
}
