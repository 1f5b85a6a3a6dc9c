using OpcBridge.Configuration.Yaml;

namespace OpcBridge.Configuration.Tags;

/// <summary>
/// Limits on the tags of a whole configuration. Those of one file are not enough, since a profile is read once for each
/// module that names it.
/// </summary>
internal sealed class TagBudget
{
    public const int NameLimit = 64_000_000;
    public const int StateLimit = 5_000_000;

    private long nameCharacters;
    private long states;

    /// <summary>Once it is, a mistake has been added, and no more tags are to be read.</summary>
    public bool IsExceeded => nameCharacters > NameLimit || states > StateLimit;

    /// <param name="path">The name of a tag or a group, after those of the groups around it.</param>
    public void CountName(string path, Section at)
    {
        nameCharacters += path.Length;
        if (nameCharacters > NameLimit)
        {
            at.Reject($"The names of all tags, each with its groups, have more than the limit of {NameLimit:N0} "
                + "characters. Shorten the names of the groups.");
        }
    }

    public void CountStates(int count, Setting at)
    {
        states += count;
        if (states > StateLimit)
        {
            at.Reject($"The configuration has more than the limit of {StateLimit:N0} states. "
                + "A shared list counts once for all tags that have the same type, bits and noValue.");
        }
    }
}
