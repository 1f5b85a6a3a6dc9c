namespace OpcBridge.Configuration.Text;

/// <summary>
/// Finds the likely fix for many words in one large set. Renaming a bus makes thousands of names wrong at once, and to
/// compare each with thousands of choices takes minutes. So only the first of them get a suggestion.
/// </summary>
internal sealed class Suggestions(IReadOnlyCollection<string> choices)
{
    /// <summary>Pairs of letters to compare in all, which take a fraction of a second.</summary>
    private const long WorkLimit = 100_000_000;

    private readonly long letters = choices.Sum(choice => (long)choice.Length);
    private long work;

    /// <summary>Null if no choice is near enough, or if too many words have been looked up.</summary>
    public string? Search(string word)
    {
        if (work > WorkLimit || word.Length > Spelling.LongestWord)
        {
            return null;
        }

        work += letters * word.Length;
        return Spelling.Closest(word, choices);
    }
}
