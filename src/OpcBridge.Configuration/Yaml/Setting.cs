using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Configuration.Yaml;

/// <summary>
/// The value of one key. Each way of taking it gives null, and adds a mistake, if it is something else.
/// </summary>
public sealed class Setting(string key, int line, Element value, Mistakes mistakes)
{
    private static readonly ConditionalWeakTable<string, string> TrimmedTexts = [];

    public string Key => key;

    public int Line => line;

    public bool HasKeys => value is MapElement;

    public bool IsList => value is ListElement;

    /// <summary>The same for values that differ only in layout and comments.</summary>
    public string Digest => value.Digest();

    /// <summary>The same object for each use of a YAML alias, and for each module that reads a profile.</summary>
    internal Element Value => value;

    /// <inheritdoc cref="Mistakes.AreTooMany"/>
    internal bool HasTooManyMistakes => mistakes.AreTooMany;

    public bool HasKey(string name) => value is MapElement map
        && map.Entries.Exists(entry => entry.Key.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether it is this word, in any letter case.</summary>
    public bool Is(string word) =>
        value is ScalarElement { Text: { } text } && text.Equals(word, StringComparison.OrdinalIgnoreCase);

    public void Reject(string message) => mistakes.Add(line, message);

    public string? Text()
    {
        if (value is ScalarElement { Text: { } text } && !string.IsNullOrWhiteSpace(text))
        {
            return Trimmed(text);
        }

        Reject(value is ScalarElement
            ? $"{key} has no value. Give it one, or remove it."
            : $"{key} takes a single value, not a list or further keys.");
        return null;
    }

    /// <summary>Text as it stands, which may be empty or end in spaces.</summary>
    public string? ExactText() => value is ScalarElement { Text: { } text } ? text : Text();

    /// <param name="folder">Where a relative path starts.</param>
    public string? Path(string folder)
    {
        var text = Text();
        if (text is not null && HasControl(text))
        {
            Reject($"{key} holds a control character. In double quotes a backslash starts one, so use single quotes.");
            return null;
        }

        return text is null ? null : System.IO.Path.GetFullPath(text, folder);
    }

    /// <summary>A whole number, in decimal or after 0x in hex.</summary>
    public int? Integer(int lowest, int highest) => Parse<int>(
        text => ParseInteger(text) is { } number && number >= lowest && number <= highest ? (int)number : null,
        text => $"{key} must be a whole number from {lowest} to {highest}, not {Mistakes.Quote(text)}.");

    /// <inheritdoc cref="Integer"/>
    public Int128? WideInteger(Int128 lowest, Int128 highest) => Parse<Int128>(
        text => ParseWideInteger(text) is { } number && number >= lowest && number <= highest ? number : null,
        text => $"{key} must be a whole number from {lowest} to {highest}, not {Mistakes.Quote(text)}.");

    public TimeSpan? Milliseconds(int lowest, int highest) => Parse<TimeSpan>(
        text => (ParseInteger(text) ?? ParseFraction(text)) is { } number && number >= lowest && number <= highest
            ? TimeSpan.FromMilliseconds(number)
            : null,
        text => $"{key} must be a number of milliseconds from {lowest} to {highest}, not {Mistakes.Quote(text)}.");

    public double? Number() => Parse<double>(
        text => (double?)ParseInteger(text)
            ?? (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var n) && double.IsFinite(n)
                ? n
                : null),
        text => $"{key} must be a number with a decimal point, such as 0.1, not {Mistakes.Quote(text)}.");

    /// <summary>Two different numbers.</summary>
    public (double First, double Second)? Pair()
    {
        var before = mistakes.Count;
        if (value is ListElement { Items.Count: 2 }
            && Items(2).Select(item => item.Number()).ToList() is [{ } first, { } second] && first != second)
        {
            return (first, second);
        }

        if (mistakes.Count == before)
        {
            Reject($"{key} takes two different numbers, such as [0, 10.5].");
        }

        return null;
    }

    /// <summary>Text for people, which must fit on one line.</summary>
    public string? Caption(int limit)
    {
        var text = Text();
        if (text is not null && (text.Length > limit || HasControl(text)))
        {
            Reject($"{key} must be one line of at most {limit} characters.");
        }

        return text;
    }

    public bool? Flag() => Parse<bool>(
        text => text.ToUpperInvariant() switch
        {
            "TRUE" or "YES" or "ON" => true,
            "FALSE" or "NO" or "OFF" => false,
            _ => null,
        },
        text => $"{key} must be true or false, not {Mistakes.Quote(text)}.");

    /// <summary>A member of the enumeration, by its name in any letter case.</summary>
    public T? Choice<T>()
        where T : struct, Enum => Choice(Members<T>.All);

    public T? Choice<T>(IReadOnlyList<(string Name, T Value)> choices)
        where T : struct => Parse(
        text => Find(choices, text),
        text =>
            $"{key} cannot be {Mistakes.Quote(text)}. {Mistakes.Suggest(text, choices.Select(choice => choice.Name))}");

    /// <summary>The items of a list, in which a single value counts as a list of one.</summary>
    public IReadOnlyList<Setting> Items(int limit)
    {
        var items = value switch
        {
            ListElement list => list.Items,
            ScalarElement { Text: not null } => [value],
            _ => [],
        };
        if (items.Count == 0 || items.Count > limit)
        {
            Reject(items.Count == 0
                ? $"{key} must be a list of at least one item. Start each with '- '."
                : $"{key} has {items.Count} items; the limit is {limit}.");
            return [];
        }

        return [.. items.Select(item => new Setting(key, item.Line, item, mistakes))];
    }

    /// <summary>
    /// As <see cref="Items"/>, for a list that may be empty or <c>none</c>, to undo an inherited one.
    /// </summary>
    public IReadOnlyList<Setting> ItemsOrNone(int limit) =>
        value is ListElement { Items.Count: 0 } || Is("none") ? [] : Items(limit);

    /// <param name="subject">What the keys describe, for messages: "a bus".</param>
    public Section? Section(string subject)
    {
        if (value is MapElement or ScalarElement { Text: null })
        {
            return new Section(subject, line, (value as MapElement)?.Entries ?? [], mistakes);
        }

        Reject($"Expected the keys of {subject} here, each as 'key: value' with a space after the colon.");
        return null;
    }

    /// <summary>A member as files spell it: rtsHigh, but DO.</summary>
    public static string NameOf<T>(T member)
        where T : struct, Enum =>
            member.ToString() is var name && name.All(char.IsUpper) ? name : char.ToLowerInvariant(name[0]) + name[1..];

    /// <summary>A whole number, in decimal or after 0x in hex; null if the text is none.</summary>
    internal static Int128? ParseWideInteger(string text) => ParseWhole<Int128>(text, mostHexDigits: 16);

    // A block of text, after > or |, ends in a line break. All the tags that it describes share one trimmed copy.
    private static string Trimmed(string text) => char.IsWhiteSpace(text[0]) || char.IsWhiteSpace(text[^1])
        ? TrimmedTexts.GetValue(text, padded => padded.Trim())
        : text;

    private static bool HasControl(ReadOnlySpan<char> text) =>
        text.ContainsAnyInRange('\0', '\x1F') || text.ContainsAnyInRange('\x7F', '\x9F');

    private static T? Find<T>(IReadOnlyList<(string Name, T Value)> choices, string text)
        where T : struct
    {
        for (var i = 0; i < choices.Count; i++)
        {
            if (choices[i].Name.Equals(text, StringComparison.OrdinalIgnoreCase))
            {
                return choices[i].Value;
            }
        }

        return null;
    }

    private static long? ParseInteger(string text) => ParseWhole<long>(text, mostHexDigits: 15);

    private static T? ParseWhole<T>(string text, int mostHexDigits)
        where T : struct, IBinaryInteger<T> =>
            (text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) && text.Length <= mostHexDigits + 2
                ? T.TryParse(
                    text.AsSpan(2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var number)
                : T.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out number))
                    ? number
                    : null;

    // Three decimals may be a thousands separator, as in 1.000, so they are refused and not guessed at.
    private static double? ParseFraction(string text) =>
        text.IndexOf('.') != text.Length - 4
            && double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;

    private T? Parse<T>(Func<string, T?> parse, Func<string, string> complaint)
        where T : struct
    {
        if (Text() is not { } text)
        {
            return null;
        }

        var parsed = parse(text);
        if (parsed is null)
        {
            Reject(complaint(text));
        }

        return parsed;
    }

    private static class Members<T>
        where T : struct, Enum
    {
        public static readonly (string, T)[] All = [.. Enum.GetValues<T>().Select(member => (NameOf(member), member))];
    }
}
