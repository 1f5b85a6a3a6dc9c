using OpcBridge.Configuration.Text;

namespace OpcBridge.Import;

/// <summary>Splits CSV as RFC 4180 has it, but lets pass spaces around quotes, and a quote within a cell.</summary>
/// <notes>
/// The libraries that take an inch sign in a description for what it is do not work under Native AOT.
/// </notes>
internal sealed class CsvRecords(string text, char delimiter)
{
    // More than any spreadsheet has columns.
    private const int CellLimit = 20_000;

    private readonly List<string> cells = [];
    private readonly List<bool> inQuotes = [];
    private int position;
    private bool hasStrayQuote;

    /// <summary>
    /// The records that are not blank, with their cells trimmed. Null, with a mistake, if a quote is not closed.
    /// </summary>
    /// <param name="most">Reading stops after this many, so that a file past a limit costs little.</param>
    public static List<(int Line, string[] Cells, bool[] InQuotes)>? Read(
        string text, char delimiter, int firstLine, int most, Mistakes mistakes)
    {
        var reader = new CsvRecords(text, delimiter);
        for (var skipped = 1; skipped < firstLine; skipped++)
        {
            reader.position = text.IndexOf('\n', reader.position) + 1;
        }

        List<(int, string[], bool[])> records = [];
        var line = firstLine;
        while (reader.position < text.Length && records.Count < most)
        {
            var start = reader.position;
            var cells = reader.ReadRecord();
            if (cells.Length > CellLimit)
            {
                mistakes.Add(line, $"This row has more than the limit of {CellLimit:N0} cells.");
                return null;
            }

            var raw = text.AsSpan(start..Math.Min(reader.position, text.Length));

            // An inch sign is harmless, but a quote that is never closed swallows the rows after it.
            if (raw.TrimEnd().Contains('\n') && (reader.hasStrayQuote || reader.HoldsWholeRows(raw, cells.Length)))
            {
                mistakes.Add(
                    line, "A quote on this line is not closed. Close it, and write a quote within a text twice.");
                return null;
            }

            if (cells.Any(cell => cell.Length > 0))
            {
                records.Add((line, cells, [.. reader.inQuotes]));
            }

            line += raw.Count('\n');
        }

        return records;
    }

    // Two inch signs may close each other. Then each line has the cells of a row, which those of a text never have.
    private bool HoldsWholeRows(ReadOnlySpan<char> record, int width) => width > 2 && Array.TrueForAll(
        record.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries),
        line => line.AsSpan().Count(delimiter) >= width - 1);

    private string[] ReadRecord()
    {
        cells.Clear();
        inQuotes.Clear();
        hasStrayQuote = false;
        bool hasNextCell;
        do
        {
            cells.Add(ReadCell().Trim());
            hasNextCell = position < text.Length && text[position] == delimiter;
            position++;
        }
        while (hasNextCell && cells.Count <= CellLimit);
        return [.. cells];
    }

    private string ReadCell()
    {
        var spaces = text.AsSpan(position).IndexOfAnyExcept(' ');
        var quoted = spaces >= 0 && text[position + spaces] == '"' ? ReadQuoted(position + spaces + 1) : null;
        var length = text.AsSpan(position).IndexOfAny(delimiter, '\r', '\n');
        var rest = length < 0 ? text[position..] : text.Substring(position, length);
        position += rest.Length;
        hasStrayQuote |= quoted is null ? rest.Contains('"') : !string.IsNullOrWhiteSpace(rest);
        inQuotes.Add(quoted is not null);
        return quoted + rest;
    }

    private string ReadQuoted(int start)
    {
        var end = text.IndexOf('"', start);
        while (end >= 0 && text.AsSpan(end).StartsWith("\"\""))
        {
            end = text.IndexOf('"', end + 2);
        }

        if (end < 0)
        {
            hasStrayQuote = true;
            end = text.Length;
        }

        position = Math.Min(end + 1, text.Length);
        return text[start..end].Replace("\"\"", "\"");
    }
}
