namespace OpcBridge.Import.Ignition;

/// <summary>The table by which clients are moved to their new NodeIds.</summary>
internal static class NodeIdCsv
{
    public static string Write(IEnumerable<string[]> rows) =>
        "tag,old,new\r\n" + string.Concat(rows.Select(row => string.Join(',', row.Select(Field)) + "\r\n"));

    // Every NodeId has a semicolon, at which some spreadsheets would start a cell. The apostrophe stops a formula.
    private static string Field(string cell)
    {
        var apostrophe = cell.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "";
        return $"\"{apostrophe}{cell.Replace("\"", "\"\"")}\"";
    }
}
