using Microsoft.Data.Sqlite;
using OpcBridge.Core.Auditing;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.History;

/// <summary>
/// Reads a store, whether or not a bridge is writing it. A pattern is a node's path in which * stands for any text.
/// </summary>
public sealed class HistoryReader(string path) : IDisposable
{
    private readonly SqliteConnection connection = Sql.Open(path, SqliteOpenMode.ReadOnly);
    private int snapshots;

    /// <summary>It takes one search of the key, so its cost hardly grows with the store.</summary>
    public List<StoredChange> Read(string node, StorePosition from, bool forwards, int limit) =>
    [
        .. connection.Rows(
            row => new StoredChange(row.GetInt64(0), row.GetChange(1)),
            $"""
            SELECT seq, time, value, status FROM changes WHERE node = (SELECT id FROM nodes WHERE name = $0)
            AND (time, seq) {(forwards ? "> ($1, $2) ORDER BY time, seq" : "< ($1, $2) ORDER BY time DESC, seq DESC")}
            LIMIT $3
            """,
            node, from.Time.Stored(), from.Sequence, limit),
    ];

    /// <summary>From the first time up to, but without, the second.</summary>
    public IEnumerable<(string Node, Sample Value)> Changes(string pattern, DateTime from, DateTime to) => Snapshot(
        row => (row.GetString(0), row.GetChange(1)),
        "SELECT name, time, value, status FROM nodes CROSS JOIN changes ON node = id WHERE name GLOB $0 AND time >= $1 "
            + "AND time < $2 ORDER BY time, seq",
        Glob(pattern), from.Stored(), to.Stored());

    public IEnumerable<AuditRecord> Audit(string pattern, DateTime from, DateTime to) => Snapshot(
        row => new AuditRecord(
            row.GetTime(0),
            Enum.Parse<AuditKind>(row.GetString(1)),
            row.GetString(2),
            row.GetString(3),
            row.GetString(4),
            row.GetString(5),
            row.GetString(6),
            (Status)row.GetInt64(7), row.GetString(8)),
        """
        SELECT time, kind, user, client, node, old, new, result, detail FROM audit
        WHERE (node GLOB $0 OR node GLOB $3 || $0) AND time >= $1 AND time < $2 ORDER BY time, seq
        """,
        Glob(pattern), from.Stored(), to.Stored(), AuditRecord.PointPrefix);

    public void Dispose() => connection.Dispose();

    /// <summary>
    /// The rows are copied first. While a slow consumer such as a pager held the store itself, its journal could only
    /// grow.
    /// </summary>
    private IEnumerable<T> Snapshot<T>(Func<SqliteDataReader, T> read, string query, params object?[] arguments)
    {
        var table = $"found{++snapshots}";
        connection.Run($"CREATE TEMP TABLE {table} AS {query}", arguments);
        return connection.Rows(read, $"SELECT * FROM temp.{table} ORDER BY rowid");
    }

    private static string Glob(string pattern) =>
        pattern.Replace("[", "[[]", StringComparison.Ordinal).Replace("?", "[?]", StringComparison.Ordinal);
}
