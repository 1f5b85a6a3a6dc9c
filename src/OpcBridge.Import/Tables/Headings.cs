using System.Text.RegularExpressions;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Tables;

/// <summary>Which column of a register list holds what.</summary>
internal sealed partial class Headings(string[] cells, Dictionary<TableColumn, int> columns)
{
    public const int TitleLimit = 50;

    /// <summary>Each row is searched for headings. A longer cell is prose, which many rows may share.</summary>
    public const int LongestHeading = 1000;

    /// <summary>More letters than any of the usual headings has.</summary>
    private const int LongestWord = 24;

    private static readonly Dictionary<TableColumn, string[]> Usual = new()
    {
        [TableColumn.Name] = ["name", "tag", "tagname", "parameter", "parametername", "signal", "signalname",
            "variable", "variablename", "registername", "pointname"],
        [TableColumn.Address] = ["address", "addr", "register", "registeraddress", "registernumber", "modbusaddress",
            "modbusregister", "startaddress", "offset", "reference", "hexaddress", "addresshex", "addressdec"],
        [TableColumn.Type] = ["type", "datatype", "format", "dataformat"],
        [TableColumn.Unit] = ["unit", "units", "engunit", "engunits", "engineeringunits", "uom"],
        [TableColumn.Access] = ["access", "rw", "readwrite", "accesstype", "accessmode"],
        [TableColumn.Table] = ["table", "registertype", "area", "objecttype"],
        [TableColumn.Function] = ["function", "functioncode", "functioncodes", "fc"],
        [TableColumn.Length] = ["length", "size", "words", "registers", "quantity", "numberofregisters"],
        [TableColumn.Description] = ["description", "comment", "comments", "remark", "notes", "note", "notes"],
    };

    public string[] Cells => cells;

    public static string Word(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public static int Score(string[] row, TableOptions options) =>
        Enum.GetValues<TableColumn>().Count(column => Candidates(row, column, options).Count > 0);

    public static bool AreIn(string[] row, TableOptions options) =>
        Candidates(row, TableColumn.Address, options).Count > 0 && Score(row, options) > 1;

    /// <summary>The likeliest row, since a title may read "Name, Meter, Address, 1". Negative if none.</summary>
    public static int IndexIn(Sheet sheet, TableOptions options) =>
        sheet.Rows.Take(TitleLimit).Index().Where(row => AreIn(row.Item.Cells, options))
            .OrderByDescending(row => Score(row.Item.Cells, options)).Select(row => row.Index).FirstOrDefault(-1);

    public static Headings Of(int line, string[] row, TableOptions options, ImportNotes notes, Mistakes mistakes)
    {
        Dictionary<TableColumn, int> columns = [];
        foreach (var column in Enum.GetValues<TableColumn>())
        {
            var found = Candidates(row, column, options);
            var flag = $"--{Word($"{column}")}-column";

            // Of "Description" and "Notes" the first is taken, since a wrong choice changes no value.
            if (found.Count == 1 || (found.Count > 1 && column == TableColumn.Description))
            {
                columns[column] = found[0];
            }
            else if (found.Count > 1)
            {
                var names = Mistakes.List(found.Select(index => Mistakes.Quote(row[index])));
                mistakes.Add(line, YamlText.Printable($"Choose {names} with {flag}."));
            }
            else if (options.Headings.GetValueOrDefault(column) is { } given and not "none")
            {
                mistakes.Add(line, $"No column has the heading {Mistakes.Quote(given)}, which {flag} names.");
            }
        }

        if (!columns.ContainsKey(TableColumn.Name) && !columns.ContainsKey(TableColumn.Description))
        {
            mistakes.Add(line, "No column holds the names. Give its heading with --name-column.");
        }

        foreach (var (_, heading) in row.Index().Where(cell => cell.Item != "" && !columns.ContainsValue(cell.Index)))
        {
            notes.Note(line, heading, "This column is not used. If it changes what a value means, edit the result.");
        }

        return new Headings(row, columns);
    }

    public string Of(TableColumn column) => Cell(cells, column);

    public int IndexOf(TableColumn column) => columns[column];

    public string Cell(string[] row, TableColumn column)
    {
        if (!columns.TryGetValue(column, out var index) || index >= row.Length)
        {
            return "";
        }

        return MeansEmpty(row[index]) ? "" : row[index];
    }

    private static bool MeansEmpty(string cell) =>
        cell is "-" or "--" or "–" or "—" or "/" || cell.Equals("N/A", StringComparison.OrdinalIgnoreCase);

    private static List<int> Candidates(string[] row, TableColumn column, TableOptions options) =>
        [.. Enumerable.Range(0, row.Length).Where(index => IsHeadingOf(column, row[index], options))];

    private static bool IsHeadingOf(TableColumn column, string cell, TableOptions options)
    {
        if (cell.Length > LongestHeading)
        {
            return false;
        }

        if (options.Headings.TryGetValue(column, out var given))
        {
            return Same(cell, given);
        }

        return IsUsual(cell, column) && !options.Headings.Values.Any(other => Same(cell, other));
    }

    private static bool Same(string cell, string given) =>
        string.Equals(PlainDraft.OneLine(cell), given.Trim(), StringComparison.OrdinalIgnoreCase);

    private static bool IsUsual(string heading, TableColumn column)
    {
        // A scale that is overlooked gives wrong values, so any heading that hints at one counts.
        if (column == TableColumn.Scale)
        {
            return ScaleWord().IsMatch(heading);
        }

        // "Address (decimal)" is the heading "address".
        var letters = heading.TakeWhile(c => c is not ('(' or '[')).Where(char.IsLetterOrDigit).Take(LongestWord);
        return Usual[column].Contains(string.Concat(letters).ToLowerInvariant());
    }

    [GeneratedRegex(
        @"scal[ei]|\bgain|fa[ck]tor\b|multipl|divis|divid|resolution|coeff|\bratio\b|precision|decimals|decimal p"
            + "|exponent|conversion|formula",
        RegexOptions.IgnoreCase)]
    private static partial Regex ScaleWord();
}
