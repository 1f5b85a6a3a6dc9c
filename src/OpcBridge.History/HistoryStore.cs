using Microsoft.Data.Sqlite;
using OpcBridge.Core.Auditing;
using OpcBridge.Core.Values;

namespace OpcBridge.History;

/// <summary>A change of a node's value or status, of its edge count, or of both.</summary>
public readonly record struct Change(string Node, Sample? Value, uint? Edges = null);

/// <summary>The writing side of the store, used by one thread. docs/history.md describes its format.</summary>
public sealed class HistoryStore : IDisposable
{
    private const int JournalBytes = 16 * 1024 * 1024;

    /// <summary>12 MiB, which leaves room in the journal for the commit that passes this mark.</summary>
    private const int PagesInALongJournal = 3000;

    private static readonly string Schema = $"""
        BEGIN;
        CREATE TABLE state (seq INTEGER NOT NULL, alive INTEGER NOT NULL, latest INTEGER NOT NULL,
            audit_bytes INTEGER NOT NULL,
            max_age INTEGER, max_bytes INTEGER);
        CREATE TABLE nodes (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, edges INTEGER NOT NULL DEFAULT 0,
            known_since INTEGER);
        CREATE TABLE changes (node INTEGER NOT NULL, time INTEGER NOT NULL, seq INTEGER NOT NULL, value BLOB,
            status INTEGER NOT NULL,
            PRIMARY KEY (node, time, seq)) WITHOUT ROWID;
        CREATE TABLE audit (seq INTEGER PRIMARY KEY, time INTEGER NOT NULL, kind TEXT NOT NULL, user TEXT NOT NULL,
            client TEXT NOT NULL,
            node TEXT NOT NULL, old TEXT NOT NULL, new TEXT NOT NULL, result INTEGER NOT NULL, detail TEXT NOT NULL);
        CREATE INDEX audit_by_time ON audit (time);
        CREATE TRIGGER audit_grows AFTER INSERT ON audit
            BEGIN UPDATE state SET audit_bytes = audit_bytes + {BytesOf("NEW")}; END;
        CREATE TRIGGER audit_shrinks AFTER DELETE ON audit
            BEGIN UPDATE state SET audit_bytes = audit_bytes - {BytesOf("OLD")}; END;
        CREATE TABLE marks (seq INTEGER PRIMARY KEY, time INTEGER NOT NULL);
        INSERT INTO state VALUES (0, 0, 0, 0, NULL, NULL);
        PRAGMA user_version = {Sql.FormatVersion};
        COMMIT;
        """;

    private readonly ChangeWriter changeWriter;
    private readonly SqliteCommand addAudit;
    private long sequence;

    /// <summary>
    /// Makes the store if there is none. After any failure, of this or of a write, it must be disposed and opened
    /// again.
    /// </summary>
    public HistoryStore(string path)
    {
        Connection = Sql.Open(path, SqliteOpenMode.ReadWriteCreate);
        try
        {
            IsNew = Connection.Number("PRAGMA user_version") == 0;

            // FULL waits for the disk at each commit, so that a power cut takes no more than a kill does.
            Connection.Run(
                $"{(IsNew ? "PRAGMA auto_vacuum = INCREMENTAL;" : "")} PRAGMA journal_mode = WAL; "
                    + "PRAGMA synchronous = FULL;");
            Connection.Run($"PRAGMA journal_size_limit = {JournalBytes}; {(IsNew ? Schema : "")}");
            sequence = Connection.Number("SELECT seq FROM state");
            changeWriter = new ChangeWriter(Connection);
        }
        catch
        {
            Connection.Dispose();
            throw;
        }

        addAudit = Connection.Command(
            "INSERT INTO audit VALUES ($0, $1, $2, $3, $4, $5, $6, $7, $8, $9)", new object[10]);
    }

    public SqliteConnection Connection { get; }

    public bool IsNew { get; }

    /// <summary>
    /// Lets the journal grow further before it is copied into the file. SQLite does that after 1,000 pages, which one
    /// commit of 1,000 nodes fills, so that each page of each commit is written and synced twice.
    /// </summary>
    internal void UseLongJournal() => Connection.Run($"PRAGMA wal_autocheckpoint = {PagesInALongJournal}");

    public Dictionary<string, uint> ReadEdges() =>
        Connection.Rows(
            row => (row.GetString(0), (uint)row.GetInt64(1)),
            "SELECT name, edges FROM nodes WHERE edges > 0").ToDictionary();

    /// <summary>
    /// Marks all that was known as lost, from the last moment at which the previous run is known to have been
    /// recording.
    /// </summary>
    /// <returns>The times at which earlier runs' records end: those of the last run, and the latest of all.</returns>
    public DateTime[] EndPreviousRun()
    {
        var alive = Connection.Rows(row => row.GetTime(0), "SELECT alive FROM state").Single();
        var known = Connection.Rows(
            row => (Node: row.GetString(0), Since: row.GetTime(1)),
            "SELECT name, known_since FROM nodes WHERE known_since NOT NULL");
        List<Change> gaps =
            [.. known.Select(last => new Change(last.Node, Series.Gap(last.Since > alive ? last.Since : alive)))];
        Write(gaps, [], alive);
        var end = gaps.Select(gap => gap.Value!.Value.Time).Append(alive).Max();
        return [end, Connection.Rows(row => row.GetTime(0), "SELECT latest FROM state").Single()];
    }

    /// <summary>Writes all or nothing, so that the counts always agree with the changes.</summary>
    /// <param name="now">The time up to which these are all the changes there are.</param>
    public void Write(IReadOnlyList<Change> changes, IReadOnlyList<AuditRecord> audit, DateTime now)
    {
        Connection.Run("BEGIN IMMEDIATE");
        sequence = changeWriter.Write(changes, sequence);
        foreach (var (time, kind, user, client, node, oldValue, newValue, result, detail) in audit)
        {
            addAudit.Run(
                ++sequence,
                time.Stored(),
                kind.ToString(),
                user,
                client,
                node,
                oldValue,
                newValue,
                (uint)result,
                detail);
        }

        Connection.Run(
            "UPDATE state SET seq = $0, alive = $1, latest = max(latest, $2)",
            sequence,
            now.Stored(),
            NewestTime(changes, now).Stored());
        Retention.Mark(Connection);
        Connection.Run("COMMIT");
    }

    public void Dispose()
    {
        changeWriter.Dispose();
        addAudit.Dispose();
        Connection.Dispose();
    }

    /// <summary>
    /// The room that a row of the trail takes: its texts, and about 60 bytes for its numbers and its place in the
    /// index.
    /// </summary>
    private static string BytesOf(string row) =>
        $"(60 + length(CAST({row}.user || {row}.client || {row}.node || {row}.old || {row}.new || {row}.detail "
        + "AS BLOB)))";

    private static DateTime NewestTime(IReadOnlyList<Change> changes, DateTime now)
    {
        var newest = now;
        for (var i = 0; i < changes.Count; i++)
        {
            if (changes[i].Value is { } value && value.Time > newest)
            {
                newest = value.Time;
            }
        }

        return newest;
    }
}
