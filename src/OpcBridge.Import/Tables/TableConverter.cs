using System.Globalization;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Tables;

/// <summary>Turns the rows of a register list into the tags of a module.</summary>
public sealed class TableConverter(TableOptions options, ImportNotes notes, Mistakes mistakes)
{
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>False, with mistakes added, if the list has no headings or needs another flag.</summary>
    public bool Fill(Entry module, Sheet sheet)
    {
        var at = Headings.IndexIn(sheet, options);
        if (at < 0)
        {
            mistakes.Add(0, $"None of the first {Headings.TitleLimit} rows has headings such as Name and Address. "
                + "Give them with --name-column and --address-column.");
            return false;
        }

        if (sheet.Rows.Count > Sheet.RowLimit)
        {
            mistakes.Add(0, $"The list has more than {Sheet.RowLimit} rows.");
            return false;
        }

        var line = sheet.Rows[at].Line;
        var headings = Headings.Of(line, sheet.Rows[at].Cells, options, notes, mistakes);
        if (mistakes.Count > 0)
        {
            return false;
        }

        var rows = RowsOf(sheet, at, headings);
        if (!IsWithinTextLimit(rows))
        {
            return false;
        }

        DropZeroFractions(rows);
        List<string> All(TableColumn column) => [.. rows.Select(row => row[column])];
        var addresses =
            AddressColumn.Of(line, headings.Of(TableColumn.Address), All(TableColumn.Address), options, mistakes);
        var scales = ScaleColumn.Of(line, headings.Of(TableColumn.Scale), All(TableColumn.Scale), options, mistakes);
        if (options.Order is null && rows.Find(row => TagTypes.RegistersOf(TypeOf(row) ?? "bool") > 1) is { } wide)
        {
            mistakes.Add(wide.Line, "This value spans registers, and their order is not known. "
                + "Add --order ABCD if the high word comes first, or --order CDAB if the low one does.");
        }

        if (addresses is null || scales is null)
        {
            return false;
        }

        var tags = rows.Select(row => notes.Try(row.Line, row.Name, () => Convert(row, addresses, scales)))
            .OfType<Placed>().ToList();
        module.With("order", options.Order).Items.AddRange(WithoutOverlaps(tags));
        return mistakes.Count == 0;
    }

    /// <summary>Some programs write 100 as 100.0. Beside a 100.1, though, it is a bit.</summary>
    private static void DropZeroFractions(List<Row> rows)
    {
        if (rows.TrueForAll(row => row[TableColumn.Address] is [_, .., '.', '0']))
        {
            rows.ForEach(row => row.Cells[row.Headings.IndexOf(TableColumn.Address)] = row[TableColumn.Address][..^2]);
        }
    }

    /// <summary>Columns that are not used do not count, since nothing reads them.</summary>
    private bool IsWithinTextLimit(List<Row> rows)
    {
        var budget = new TextBudget();
        var columns = Enum.GetValues<TableColumn>();
        try
        {
            rows.ForEach(row => budget.Count(columns.Sum(column => row[column].Length)));
            return true;
        }
        catch (ImportTooLargeException e)
        {
            mistakes.Add(0, e.Message);
            return false;
        }
    }

    private List<Row> RowsOf(Sheet sheet, int at, Headings headings)
    {
        List<Row> rows = [];
        string? section = null;
        int? otherHeadings = null;
        foreach (var (index, (line, cells)) in sheet.Rows.Index())
        {
            var filled = cells.Where(cell => cell.Length > 0).ToList();

            // A row of one cell, such as "Input registers", is a title for the rows below it.
            if (filled is [{ Length: <= Headings.LongestHeading } title])
            {
                section = CellWords.TableOf(title) ?? section;
            }

            var row = new Row(line, cells, headings, section);
            if (index <= at)
            {
                continue;
            }

            // Headings are repeated on each page of a manual. Other headings start a table whose columns differ.
            if (Headings.AreIn(cells, options) && !row[TableColumn.Address].Any(char.IsAsciiDigit))
            {
                otherHeadings = cells.SequenceEqual(headings.Cells) ? null : line;
            }
            else if (otherHeadings is not null)
            {
                notes.LeaveOut(line, filled[0], $"It is below other headings, on line {otherHeadings}.");
            }
            else if (sheet.Name == "" && cells.Skip(headings.Cells.Length).Any(cell => cell.Length > 0))
            {
                notes.LeaveOut(line, row.Name, "It has more cells than headings. Put quotes around a separator.");
            }
            else if (row[TableColumn.Address] == "" || row.Name == "")
            {
                notes.LeaveOut(line, row.Name == "" ? filled[0] : row.Name, "It lacks a name or an address.");
            }
            else
            {
                rows.Add(row);
            }
        }

        return rows;
    }

    private string? TypeOf(Row row) =>
        options.Types.FirstOrDefault(type => type.Key.Equals(row[TableColumn.Type], StringComparison.OrdinalIgnoreCase))
            .Value ?? CellWords.TypeOf(row[TableColumn.Type]);

    private string? TableOf(Row row, string? ofReference)
    {
        List<string> said = ofReference is null ? [] : [ofReference];
        if (row[TableColumn.Table] is { Length: > 0 } word)
        {
            said.Add(CellWords.TableOf(word) ?? throw row.Unfit(TableColumn.Table, "is not known"));
        }

        if (row[TableColumn.Function] is { Length: > 0 } codes)
        {
            said.Add(CellWords.TableOfFunctions(codes));
        }

        var tables = said.Distinct().ToList();
        if (tables.Count > 1)
        {
            throw new NotImportableException($"Its table could be {Mistakes.List(tables)}.");
        }

        if (tables.Count == 1)
        {
            return tables[0];
        }

        // A title is too weak to choose the table, but strong enough to put --table in doubt.
        if (options.Table is { } given && row.Section is { } titled && titled != given)
        {
            throw new NotImportableException($"The title above it names the {titled} table.");
        }

        return options.Table;
    }

    private Placed Convert(Row row, AddressColumn addresses, ScaleColumn scales)
    {
        var (ofReference, offset) = addresses.Read(row[TableColumn.Address]);
        if (TableOf(row, ofReference) is not { } table)
        {
            mistakes.Add(0, "Not every row says which table it is in. Add --table holding, input, coil or discrete.");

            // The import has failed, but the other rows are still checked. Its own table keeps it from overlapping.
            return new Placed(new Entry(row.Line, row.Name), $"{row.Line}", offset, 1);
        }

        var holdsBits = table is "coil" or "discrete";
        var type = holdsBits && row[TableColumn.Type] == "" ? "bool" : TypeOf(row)
            ?? throw row.Unfit(TableColumn.Type, "is no one kind of number. If you know which it is, add --type");
        var size = TagTypes.RegistersOf(type);
        if (holdsBits != (type == "bool"))
        {
            throw row.Unfit(TableColumn.Type, $"does not fit the {table} table");
        }

        // Makers count in registers, bytes or bits.
        int[] lengths = [size, size * 2, size * 16];
        if (int.TryParse(row[TableColumn.Length], CultureInfo.InvariantCulture, out var length)
            && !lengths.Contains(length))
        {
            throw row.Unfit(TableColumn.Length, $"does not fit one {type}");
        }

        var factor = scales.FactorOf(row[TableColumn.Scale]);
        var unit = row[TableColumn.Unit];

        // "10 W" and ".1 Hz" hold a scale, and "1/min" does not.
        var startsWithNumber = unit.TrimStart('.', ',') is [>= '0' and <= '9', ..] and not ['1', '/', ..];
        if (startsWithNumber || ScaleColumn.IsHiddenIn(unit))
        {
            throw row.Unfit(TableColumn.Unit, "seems to hold a scale. Move that to the column of scales");
        }

        var isUnscaledNumber = !holdsBits && row[TableColumn.Scale] == "";
        if (isUnscaledNumber && ScaleColumn.IsHiddenIn($"{row.Name} {row[TableColumn.Description]}"))
        {
            throw new NotImportableException("Its text seems to hold a scale. Put that in the column of scales.");
        }

        var name = PlainDraft.NamePart(row.Name);
        if (!names.Add(name))
        {
            throw new NotImportableException("An earlier row has the same name.");
        }

        var (writable, readable) = AccessOf(row, table);

        // A row without a name is named by its description.
        var description = row[TableColumn.Name] == "" ? null : PlainDraft.OneLine(row[TableColumn.Description]);
        var tag = new Entry(row.Line, row.Name) { Comment = row[TableColumn.Address] }
            .With("name", name).With("table", table).With("offset", offset).With("type", holdsBits ? null : type)
            .With("scale", factor == 1 ? null : factor)
            .WithCaption("unit", holdsBits ? null : PlainDraft.OneLine(unit))
            .With("writable", writable ? true : null).With("readable", readable ? null : false)
            .WithCaption("description", description);
        return new Placed(tag, table, offset, size);
    }

    private (bool Writable, bool Readable) AccessOf(Row row, string table)
    {
        var cell = row[TableColumn.Access];
        var canWrite = table is "coil" or "holding";
        switch (Headings.Word(cell))
        {
            case "" or "r" or "ro" or "read" or "readonly":
                return (false, true);
            case "rw" or "wr" or "readwrite" when canWrite:
                return (true, true);
            case "w" or "wo" or "write" or "writeonly" when canWrite:
                return (true, false);
            default:
                notes.Note(row.Line, row.Name, $"Its access {Mistakes.Quote(cell)} is not clear, so it is read-only.");
                return (false, true);
        }
    }

    /// <summary>Values that overlap show a wrong type, or addresses that count values and not registers.</summary>
    private List<Entry> WithoutOverlaps(List<Placed> tags)
    {
        var starts = tags.DistinctBy(tag => (tag.Table, tag.Offset)).ToDictionary(tag => (tag.Table, tag.Offset));
        Dictionary<Entry, int> clashes = [];
        foreach (var tag in tags)
        {
            foreach (var inner in Enumerable.Range(tag.Offset + 1, tag.Size - 1)
                .Select(offset => starts.GetValueOrDefault((tag.Table, offset))).OfType<Placed>())
            {
                clashes[tag.Entry] = inner.Entry.Line;
                clashes[inner.Entry] = tag.Entry.Line;
            }
        }

        foreach (var (tag, other) in clashes)
        {
            notes.LeaveOut(tag.Line, tag.Path, $"Its registers overlap those on line {other}.");
        }

        return [.. tags.Select(tag => tag.Entry).Where(tag => !clashes.ContainsKey(tag))];
    }

    private sealed record Placed(Entry Entry, string Table, int Offset, int Size);
}
