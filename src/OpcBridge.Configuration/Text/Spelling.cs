namespace OpcBridge.Configuration.Text;

internal static class Spelling
{
    /// <summary>A longer word is compared with nothing.</summary>
    public const int LongestWord = 64;

    private const int ShortestStem = 4;

    /// <summary>The choice that a word is most likely a slip for, if any is near enough.</summary>
    public static string? Closest(string word, IEnumerable<string> choices) => Nearest(word, choices).FirstOrDefault();

    /// <summary>All that are as near as the closest.</summary>
    public static List<string> Nearest(string word, IEnumerable<string> choices)
    {
        List<string> nearest = [];
        if (word.Length > LongestWord)
        {
            return nearest;
        }

        var typed = word.ToUpperInvariant();
        var least = int.MaxValue;
        foreach (var choice in choices)
        {
            // A slip changes up to a third of a word.
            var most = Math.Min(least, Math.Max(1, choice.Length / 3));
            var distance = IsStem(typed, choice) ? 1 : Distance(typed, choice, most);
            if (distance > most)
            {
                continue;
            }

            if (distance < least)
            {
                least = distance;
                nearest.Clear();
            }

            nearest.Add(choice);
        }

        return nearest;
    }

    // "baudRate" for "baud", and "timeout" for "timeoutMs", are as likely as a slip of one letter.
    private static bool IsStem(string typed, string choice)
    {
        var shorter = Math.Min(typed.Length, choice.Length);
        return shorter >= ShortestStem && typed.Length != choice.Length
            && typed.AsSpan(0, shorter).Equals(choice.AsSpan(0, shorter), StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>The fewest letters to add, drop, change or swap with a neighbour.</summary>
    /// <param name="typed">In upper case.</param>
    /// <param name="most">Once the distance is sure to be greater, any greater number is returned.</param>
    private static int Distance(string typed, string choice, int most)
    {
        if (Math.Abs(typed.Length - choice.Length) > most)
        {
            return most + 1;
        }

        // Three rows of the usual table: [j] is the distance of the choice so far from j letters of the typed word.
        Span<int> beforeLast = stackalloc int[LongestWord + 1];
        Span<int> last = stackalloc int[LongestWord + 1];
        Span<int> row = stackalloc int[LongestWord + 1];
        for (var j = 0; j <= typed.Length; j++)
        {
            last[j] = j;
        }

        for (var i = 1; i <= choice.Length; i++)
        {
            var letter = char.ToUpperInvariant(choice[i - 1]);
            var leastInRow = i;
            row[0] = i;
            for (var j = 1; j <= typed.Length; j++)
            {
                var changed = last[j - 1] + (letter == typed[j - 1] ? 0 : 1);
                row[j] = Math.Min(changed, Math.Min(last[j], row[j - 1]) + 1);
                var isSwapped = i > 1 && j > 1
                    && letter == typed[j - 2] && char.ToUpperInvariant(choice[i - 2]) == typed[j - 1];
                if (isSwapped)
                {
                    row[j] = Math.Min(row[j], beforeLast[j - 2] + 1);
                }

                leastInRow = Math.Min(leastInRow, row[j]);
            }

            if (leastInRow > most)
            {
                return leastInRow;
            }

            last.CopyTo(beforeLast);
            row.CopyTo(last);
        }

        return last[typed.Length];
    }
}
