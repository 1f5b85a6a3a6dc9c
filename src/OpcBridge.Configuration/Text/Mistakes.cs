using System.Globalization;

namespace OpcBridge.Configuration.Text;

/// <param name="Line">Counted from 1; 0 if the mistake concerns the whole file.</param>
public sealed record Mistake(int Line, string Message)
{
    /// <summary>As compilers write them, so that editors can jump to it.</summary>
    public string In(string path) => $"{path}{(Line > 0 ? $":{Line}" : "")}: {Message}";
}

/// <summary>Collects all that is wrong with a file, so that one run reports it all.</summary>
/// <param name="kept">How many are kept.</param>
public sealed class Mistakes(int kept = Mistakes.Limit)
{
    /// <summary>Past this many the file is of another kind altogether, and more would not help.</summary>
    public const int Limit = 1000;

    private const int LongestQuote = 80;

    // A value that an alias repeats is still one mistake.
    private readonly HashSet<Mistake> found = [];

    /// <summary>How many have been added, whether kept or not.</summary>
    public int Count { get; private set; }

    /// <summary>
    /// Whether it is useless to look for more. Aliases and profiles can repeat a mistake millions of times, and each
    /// time costs a message.
    /// </summary>
    public bool AreTooMany => Count > 100L * kept;

    public IReadOnlyList<Mistake> InOrder => [.. found.OrderBy(mistake => mistake.Line)];

    /// <summary>A user's text, made fit for one line of a message.</summary>
    public static string Quote(string text)
    {
        var shown = text.Take(LongestQuote).Select(c => char.IsControl(c) ? $"\\u{(int)c:X4}" : c.ToString());
        return $"'{string.Concat(shown)}{(text.Length > LongestQuote ? "..." : "")}'";
    }

    /// <summary>"a, b or c".</summary>
    public static string List<T>(IEnumerable<T> choices) =>
        choices.Select(choice => Convert.ToString(choice, CultureInfo.InvariantCulture)).ToArray() is var texts
            && texts is [_, _, ..]
            ? $"{string.Join(", ", texts[..^1])} or {texts[^1]}"
            : string.Concat(texts);

    /// <summary>The likely fix for a word that is not among the choices.</summary>
    public static string Suggest(string wrong, IEnumerable<string> choices) =>
        Spelling.Closest(wrong, choices) is { } likely ? $"Did you mean {likely}?" : $"Use {List(choices)}.";

    /// <summary>For choices that may be much alike: names all that are as near as the nearest.</summary>
    public static string SuggestSeveral(string wrong, IEnumerable<string> choices) =>
        Spelling.Nearest(wrong, choices) is [_, ..] near ? $"Did you mean {List(near)}?" : $"Use {List(choices)}.";

    public void Add(int line, string message)
    {
        Count++;
        if (found.Count < kept)
        {
            found.Add(new Mistake(line, message));
        }
    }
}
