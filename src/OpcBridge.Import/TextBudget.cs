namespace OpcBridge.Import;

/// <summary>
/// Counts the text that an import reads, once for each use. A small file can stand for gigabytes: a UDT is read for
/// each instance, a workbook's shared text for each cell, and a group's name for each tag in it.
/// </summary>
internal sealed class TextBudget
{
    public const int Limit = 100_000_000;

    private long characters;

    /// <exception cref="ImportTooLargeException">Past the limit.</exception>
    public void Count(int length)
    {
        characters += length;
        if (characters > Limit)
        {
            throw new ImportTooLargeException(
                $"With shared text counted for each use, the file has more than the limit of {Limit:N0} characters. "
                    + "Shorten the descriptions and names that many tags share, or import it in parts.");
        }
    }
}
