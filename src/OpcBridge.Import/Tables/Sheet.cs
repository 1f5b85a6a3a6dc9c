using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Tables;

/// <summary>The rows of a worksheet or a CSV file that are not blank.</summary>
public sealed record Sheet(string Name, List<(int Line, string[] Cells)> Rows)
{
    internal const int RowLimit = 100_000;

    /// <summary>Null, with a mistake added, if the file holds no one list.</summary>
    public static Sheet? Read(string path, TextDecoder decoder, TableOptions options, Mistakes mistakes)
    {
        try
        {
            // A pipe cannot be read twice, and can only be text, since a ZIP file needs seeking.
            if (new FileInfo(path) is { Exists: true, Length: > 0 })
            {
                using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
                var head = new byte[4];
                file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
                if (head is [0xD0, 0xCF, 0x11, 0xE0])
                {
                    mistakes.Add(0, "This is an old .xls workbook, or has a password. Save it as plain .xlsx or CSV.");
                    return null;
                }

                if (head is [0x50, 0x4B, 3, 4])
                {
                    return Workbook.Read(file, mistakes) is { } sheets ? Choose(sheets, options, mistakes) : null;
                }
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            mistakes.Add(0, $"The file cannot be read: {e.Message}");
            return null;
        }

        return TextFile.Read(path, mistakes, decoder) is { } text ? FromCsv(text, options, mistakes) : null;
    }

    /// <summary>The separator is the one that makes a row of headings.</summary>
    public static Sheet? FromCsv(string text, TableOptions options, Mistakes mistakes)
    {
        var head = text.Split('\n', Headings.TitleLimit + 1)[..^1].DefaultIfEmpty(text).ToList();
        var separator = ",;\t|".MaxBy(mark => head.Max(
            line => Headings.Score([.. line.Split(mark).Select(cell => cell.Trim(' ', '"'))], options)));
        return CsvRecords.Read(text, separator, 1, RowLimit + 1, mistakes) is { } rows
            ? new Sheet("", rows.ConvertAll(row => (row.Line, row.Cells)))
            : null;
    }

    private static Sheet? Choose(List<Sheet> sheets, TableOptions options, Mistakes mistakes)
    {
        var fitting = sheets.FindAll(sheet => options.Sheet is null
            ? sheets.Count == 1 || Headings.IndexIn(sheet, options) >= 0
            : sheet.Name.Equals(options.Sheet, StringComparison.OrdinalIgnoreCase));
        if (fitting is [var only])
        {
            return only;
        }

        var names = Mistakes.List(sheets.Select(sheet => Mistakes.Quote(sheet.Name)));
        mistakes.Add(0, YamlText.Printable($"Name the sheet that holds the list with --sheet: {names}."));
        return null;
    }
}
