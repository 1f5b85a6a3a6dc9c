using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Tables;

/// <summary>Reads the cells of an XLSX file (ECMA-376, part 1, 18) as text.</summary>
internal sealed partial class Workbook(ZipArchive zip)
{
    private const int UnpackedLimit = 64 * 1024 * 1024;
    private const int ColumnLimit = 256;
    private const int CellLimit = 5_000_000;

    private readonly List<string> strings = [];
    private readonly List<bool> dateStyles = [];
    private long unpacked;
    private long cellCount;

    /// <summary>Null, with a mistake added, if it is no workbook or too large.</summary>
    public static List<Sheet>? Read(Stream file, Mistakes mistakes)
    {
        try
        {
            Require(file.Length <= TextFile.SizeLimit, "It is larger than the limit of 32 MiB.");
            using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            return new Workbook(zip).ReadSheets();
        }
        catch (Exception e) when (e is InvalidDataException or XmlException or FormatException or OverflowException)
        {
            mistakes.Add(0, YamlText.Printable($"This cannot be read as XLSX: {e.Message} Save the list as CSV."));
            return null;
        }
    }

    private static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new InvalidDataException(otherwise);
        }
    }

    private static int Integer(string? text) => int.Parse(text ?? "0", NumberStyles.None, CultureInfo.InvariantCulture);

    private static (int Row, int Column) Position(string reference)
    {
        var letters = reference.TakeWhile(char.IsAsciiLetterUpper).Take(3).ToList();
        Require(letters.Count > 0, "A cell has no column.");
        return (Integer(reference[letters.Count..]), letters.Aggregate(0, (sum, c) => (sum * 26) + c - 'A' + 1) - 1);
    }

    /// <summary>The value or text within an element, without its formula and phonetic guides.</summary>
    private static string TextOf(XmlReader xml)
    {
        if (xml.IsEmptyElement)
        {
            return "";
        }

        var text = new StringBuilder();
        var depth = xml.Depth;
        var element = "";
        var isInGuide = false;
        var hasFormula = false;
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
            {
                var opens = xml.NodeType is XmlNodeType.Element && !xml.IsEmptyElement;
                element = opens ? xml.LocalName : "";
                hasFormula |= xml.LocalName == "f";
                if (xml.LocalName == "rPh")
                {
                    isInGuide = opens;
                }
            }
            else if (element is "t" or "v" && !isInGuide)
            {
                text.Append(xml.Value);
            }
        }

        // A formula that was never calculated must not pass for an empty cell.
        return hasFormula && text.Length == 0 ? "#FORMULA" : text.ToString().Trim();
    }

    // A d, m or y that is outside quotes and brackets, unlike those of 0.0 "mm" and [Red]0.
    [GeneratedRegex(@"^[^""\[]*(?:\[[^\]]*\])*[^""\[]*?[dmy]", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex DateFormat();

    private IEnumerable<XmlReader> Elements(string part)
    {
        if (zip.GetEntry(part) is not { } entry)
        {
            yield break;
        }

        unpacked += entry.Length;
        Require(unpacked is >= 0 and <= UnpackedLimit, "It unpacks to over the limit of 64 MiB.");
        using var content = entry.Open();

        // The length is the archive's own claim, so the reader is held to it.
        using var xml = XmlReader.Create(
            content, new() { DtdProcessing = DtdProcessing.Prohibit, MaxCharactersInDocument = entry.Length + 1 });
        while (xml.Read())
        {
            if (xml.NodeType is XmlNodeType.Element)
            {
                yield return xml;
            }
        }
    }

    private List<Sheet> ReadSheets()
    {
        strings.AddRange(Elements("xl/sharedStrings.xml").Where(xml => xml.LocalName == "si").Select(TextOf));
        ReadStyles();
        var parts = Elements("xl/_rels/workbook.xml.rels")
            .ToLookup(xml => xml.GetAttribute("Id"), xml => xml.GetAttribute("Target") ?? "");
        List<Sheet> sheets = [];
        foreach (var xml in Elements("xl/workbook.xml").Where(xml => xml.LocalName == "sheet"))
        {
            var id = xml.GetAttribute("id", "http://schemas.openxmlformats.org/officeDocument/2006/relationships")
                ?? xml.GetAttribute("r:id");
            var part = parts[id].FirstOrDefault("");
            sheets.Add(new(xml.GetAttribute("name") ?? "", ReadRows(part is ['/', .. var rest] ? rest : $"xl/{part}")));
        }

        Require(sheets.Count > 0, "It has no worksheet.");
        return sheets;
    }

    private void ReadStyles()
    {
        // The numbers of the built-in formats for dates and times, with the East Asian ones.
        HashSet<int> dates = [.. Enumerable.Range(14, 9), .. Enumerable.Range(27, 10), .. Enumerable.Range(50, 9)];
        var isCellStyle = false;
        foreach (var xml in Elements("xl/styles.xml"))
        {
            isCellStyle |= xml.LocalName == "cellXfs";
            if (xml.LocalName == "numFmt" && DateFormat().IsMatch(xml.GetAttribute("formatCode") ?? ""))
            {
                dates.Add(Integer(xml.GetAttribute("numFmtId")));
            }
            else if (xml.LocalName == "xf" && isCellStyle)
            {
                dateStyles.Add(dates.Contains(Integer(xml.GetAttribute("numFmtId"))));
            }
        }
    }

    private List<(int Line, string[] Cells)> ReadRows(string part)
    {
        SortedDictionary<int, List<string>> rows = [];
        var line = 0;
        var column = -1;
        foreach (var xml in Elements(part))
        {
            if (xml.LocalName == "row")
            {
                line = xml.GetAttribute("r") is { } number ? Integer(number) : line + 1;
                column = -1;
            }
            else if (xml.LocalName == "c")
            {
                column = xml.GetAttribute("r") is { } reference ? Position(reference).Column : column + 1;
                Put(rows, line, column, CellOf(xml));
            }
            else if (xml.LocalName == "mergeCell" && xml.GetAttribute("ref")?.Split(':') is [var from, var to])
            {
                // A scale or a type that spans rows is stored only in the first.
                var first = Position(from);
                var last = Position(to);
                var text = rows.GetValueOrDefault(first.Row)?.ElementAtOrDefault(first.Column) ?? "";
                for (var row = first.Row; row < last.Row && text.Length > 0; row++)
                {
                    Put(rows, row + 1, first.Column, text);
                }
            }
        }

        return [.. rows.Select(row => (row.Key, row.Value.ToArray()))];
    }

    private void Put(SortedDictionary<int, List<string>> rows, int line, int column, string text)
    {
        if (text.Length == 0 || column >= ColumnLimit)
        {
            return;
        }

        rows.TryAdd(line, []);
        var added = Math.Max(column + 1 - rows[line].Count, 0);
        cellCount += Math.Max(added, 1);
        Require(cellCount <= CellLimit, $"It has more than {CellLimit} cells.");
        Require(rows.Count <= Sheet.RowLimit, $"A sheet has more than {Sheet.RowLimit} rows.");
        rows[line].AddRange(Enumerable.Repeat("", added));
        rows[line][column] = text;
    }

    private string CellOf(XmlReader xml)
    {
        var kind = xml.GetAttribute("t");
        var style = Integer(xml.GetAttribute("s"));
        var text = TextOf(xml);
        if (kind == "s" && text.Length > 0)
        {
            return strings.ElementAtOrDefault(Integer(text)) ?? throw new InvalidDataException("A text is missing.");
        }

        if (kind is not (null or "n") || !double.TryParse(text, CultureInfo.InvariantCulture, out var number))
        {
            return text;
        }

        // A spreadsheet takes 1/10 for a date.
        if (dateStyles.ElementAtOrDefault(style))
        {
            return "#DATE";
        }

        // The added zero keeps 1.234 from being read as thousands.
        text = number.ToString(CultureInfo.InvariantCulture);
        return text.Contains('.') && WrittenNumber.DecimalMarkOf(text) is null ? text + "0" : text;
    }
}
