using System.Buffers;
using System.Globalization;
using OpcBridge.Core.Auditing;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.History;

/// <summary>Writes history as CSV. Each method returns the number of rows.</summary>
public static class HistoryCsv
{
    private static readonly SearchValues<char> Quoted = SearchValues.Create(",;\"\t\r\n");

    public static long Write(IEnumerable<(string Node, Sample Value)> changes, TextWriter output) => Write(
        ["time", "node", "value", "status"],
        changes.Select(change => new[]
        {
            $"{change.Value.Time:O}",
            AuditRecord.PointPrefix + change.Node,
            change.Value.Value.IsNull ? "" : $"{change.Value.Value}",
            change.Value.Status.Name(),
        }),
        output);

    /// <param name="nameOf">Names a result, which may be one that only a face knows.</param>
    public static long Write(IEnumerable<AuditRecord> trail, Func<Status, string> nameOf, TextWriter output) => Write(
        ["time", "kind", "user", "client", "node", "old", "new", "result", "detail"],
        trail.Select(r =>
            new[] { $"{r.Time:O}", $"{r.Kind}", r.User, r.Client, r.Node, r.OldValue, r.NewValue, nameOf(
                r.Result), r.Detail }),
        output);

    private static long Write(string[] header, IEnumerable<string[]> rows, TextWriter output)
    {
        var count = -1L;
        foreach (var row in rows.Prepend(header))
        {
            output.Write(string.Join(',', row.Select(Field)));
            output.Write("\r\n");
            count++;
        }

        return count;
    }

    // Where the separator is a semicolon or a tab, a spreadsheet would start a new cell at one that is not in quotes.
    private static string Field(string cell) =>
        cell.AsSpan().ContainsAny(Quoted) || cell != cell.Trim()
            ? $"\"{AsText(cell).Replace("\"", "\"\"")}\""
            : AsText(cell);

    // A spreadsheet would run it as a formula.
    private static string AsText(string cell) =>
        cell.TrimStart() is ['=' or '+' or '-' or '@', ..]
            && !(double.TryParse(cell, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number))
            ? $"'{cell}"
            : cell;
}
