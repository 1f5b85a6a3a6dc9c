using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Kepware;

/// <summary>Reads Kepware's CSV of one device's tags, as exported or after a spreadsheet has saved it.</summary>
public static class TagList
{
    private const int TitleLineLimit = 100;
    private const int LongestHeader = 100_000;
    private const int RepeatedHeaderLimit = 10_000;

    private static readonly char[] Delimiters = [',', ';', '\t', '|'];
    private static readonly Column[] Numbers =
        [Column.RawLow, Column.RawHigh, Column.ScaledLow, Column.ScaledHigh, Column.ScanRate];
    private static readonly Dictionary<string, Column> Headings = Enum.GetValues<Column>()
        .ToDictionary(column => TagRow.Bare(column.ToString()));

    /// <summary>Null, with a mistake added, if the text is no tag list.</summary>
    public static List<TagRow>? Read(string text, ImportNotes notes, Mistakes mistakes)
    {
        if (FindHeader(text) is not var (skipped, delimiter))
        {
            mistakes.Add(
                0,
                "This is neither a project in JSON nor a tag list, whose header has the columns Tag Name and Address. "
                    + "Export one from Kepware.");
            return null;
        }

        const int Most = TagConverter.TagLimit + RepeatedHeaderLimit;
        var records = CsvRecords.Read(text, delimiter, skipped + 1, Most, mistakes);
        if (records is null or [])
        {
            return null;
        }

        // Exports that were pasted together each bring their header.
        var (headerLine, header, _) = records[0];
        var isCutShort = records.Count == Most;
        records.RemoveAll(record => record.Cells.SequenceEqual(header));
        if (isCutShort || records.Count > TagConverter.TagLimit)
        {
            mistakes.Add(0, TagConverter.TooManyTags);
            return null;
        }

        var columns = Array.ConvertAll(header, ColumnOf);
        var twice = columns.OfType<Column>().CountBy(column => column).FirstOrDefault(count => count.Value > 1);
        if (twice.Value > 1)
        {
            mistakes.Add(headerLine, $"The header has the column {twice.Key} twice. Remove one.");
            return null;
        }

        foreach (var heading in header.Where(heading => heading.Length > 0 && ColumnOf(heading) is null))
        {
            notes.Note(headerLine, heading, "A tag list has no such column, so it is not read.");
        }

        List<TagRow> rows = [];
        var addressAt = Array.IndexOf(columns, Column.Address);
        foreach (var (line, cells, inQuotes) in records)
        {
            var given = columns.Zip(cells).Where(cell => cell.First is not null)
                .Select(cell => KeyValuePair.Create(cell.First!.Value, cell.Second));
            var row = TagRow.Of(line, given) with { IsAddressIntact = inQuotes.ElementAtOrDefault(addressAt) };
            if (cells.Skip(header.Length).Any(cell => cell.Length > 0))
            {
                notes.LeaveOut(
                    line,
                    row.Name,
                    $"Its row has more cells than the header. Put a value that holds '{delimiter}' in quotes.");
            }
            else
            {
                rows.Add(row);
            }
        }

        if (rows.Count > 0 && !rows.Exists(KepwareAddress.MayBeModbus))
        {
            var examples = rows.Take(3).Select(row => $"{Mistakes.Quote(row[Column.Address])} on line {row.Line}");
            mistakes.Add(
                0,
                "No address is a Modbus address such as 400001, so this list is probably another driver's. "
                    + $"It has {string.Join(", ", examples)}.");
            return null;
        }

        ReadTypeCodes(rows, Column.DataType, notes);
        ReadTypeCodes(rows, Column.ScaledDataType, notes);
        var mark = DecimalMarkOf(rows, delimiter);
        return [.. SpreadsheetDamage.Assess(rows).Select(row => row with { DecimalMark = mark })];
    }

    /// <summary>The first line that some delimiter splits into both Tag Name and Address.</summary>
    private static (int Index, char Delimiter)? FindHeader(string text)
    {
        foreach (var (index, line) in FirstLines(text).Index())
        {
            foreach (var delimiter in Delimiters)
            {
                var columns = Array.ConvertAll(line.Split(delimiter), ColumnOf);
                if (Array.IndexOf(columns, Column.TagName) >= 0 && Array.IndexOf(columns, Column.Address) >= 0)
                {
                    return (index, delimiter);
                }
            }
        }

        return null;
    }

    private static List<string> FirstLines(string text)
    {
        List<string> lines = [];
        foreach (var range in text.AsSpan().Split('\n'))
        {
            lines.Add(text.AsSpan(range).Length <= LongestHeader ? text[range] : "");
            if (lines.Count > TitleLineLimit)
            {
                break;
            }
        }

        return lines;
    }

    // A list that a script has made of a project has the project's codes.
    private static void ReadTypeCodes(List<TagRow> rows, Column column, ImportNotes notes)
    {
        HashSet<string> seen = [];
        foreach (var row in rows)
        {
            var code = row[column];
            var name = ProjectTags.TypeName(code);
            if (name != code)
            {
                row.Cells[(int)column] = name;
                if (seen.Add(code))
                {
                    notes.Note(
                        row.Line, row.Name, $"Here and below, the type {code} is a project's code for {name}.");
                }
            }
        }
    }

    private static Column? ColumnOf(string heading) =>
        Headings.TryGetValue(TagRow.Bare(heading), out var column) ? column : null;

    /// <summary>Null if the numbers show both marks, or if nothing shows one.</summary>
    private static char? DecimalMarkOf(List<TagRow> rows, char delimiter)
    {
        var numbers = rows.SelectMany(row => Numbers.Select(column => row[column]));
        var marks = numbers.Select(WrittenNumber.DecimalMarkOf).OfType<char>().Distinct().ToList();
        if (marks.Count == 1)
        {
            return marks[0];
        }

        // Kepware itself writes commas between cells and points in numbers.
        var isAsExported = delimiter == ',' && !numbers.Any(number => number.Contains(','));
        return marks.Count == 0 && isAsExported ? '.' : null;
    }
}
