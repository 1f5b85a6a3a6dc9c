using System.Buffers;
using Microsoft.Data.Sqlite;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.History;

/// <summary>Writes changes to the tables <c>changes</c> and <c>nodes</c>, within its caller's transaction.</summary>
/// <remarks>
/// The table is ordered by node, so each node's latest rows have a page of their own. Written in the order of their
/// times, the changes of 1,000 nodes go round more pages than SQLite caches, and every row then costs the reading and
/// the writing of a page. So they are written node by node.
/// </remarks>
internal sealed class ChangeWriter : IDisposable
{
    /// <summary>SQLite's default of 2 MiB.</summary>
    private const int FewestCachedPages = 500;
    private const int MostCachedPages = 2000;

    private readonly SqliteConnection connection;
    private readonly Dictionary<string, long> ids;
    private readonly Statement addChange;
    private readonly Statement updateNode;
    private readonly ArrayBufferWriter<byte> encoded = new();
    private readonly List<Row> rows = [];
    private int cachedPages = FewestCachedPages;

    public ChangeWriter(SqliteConnection connection)
    {
        this.connection = connection;
        ids = connection.Rows(row => (row.GetString(0), row.GetInt64(1)), "SELECT name, id FROM nodes").ToDictionary();
        addChange = new Statement(connection, "INSERT INTO changes VALUES (?1, ?2, ?3, ?4, ?5)");
        try
        {
            updateNode = new Statement(
                connection,
                "UPDATE nodes SET edges = coalesce(?2, edges), known_since = iif(?3, ?4, known_since) WHERE id = ?1");
        }
        catch
        {
            addChange.Dispose();
            throw;
        }
    }

    /// <summary>Numbers the values in the order that they are given.</summary>
    /// <param name="sequence">The last number that has been used.</param>
    /// <returns>The last number that has been used afterwards.</returns>
    public long Write(IReadOnlyList<Change> changes, long sequence)
    {
        rows.Clear();
        for (var index = 0; index < changes.Count; index++)
        {
            var change = changes[index];
            if (change.Value is not null)
            {
                sequence++;
            }

            rows.Add(new Row(IdOf(change.Node), index, sequence));
        }

        rows.Sort();
        FitCache(CountNodes());
        var next = 0;
        while (next < rows.Count)
        {
            next = WriteNode(changes, next);
        }

        return sequence;
    }

    public void Dispose()
    {
        addChange.Dispose();
        updateNode.Dispose();
    }

    private int CountNodes()
    {
        var nodes = 0;
        for (var i = 0; i < rows.Count; i++)
        {
            if (i == 0 || rows[i].Node != rows[i - 1].Node)
            {
                nodes++;
            }
        }

        return nodes;
    }

    // With room for each node's last page and for its neighbour, the next commit reads none of them again. The cache
    // follows the load, so that a quiet plant does not pay for it in memory.
    private void FitCache(int nodes)
    {
        var wanted = Math.Clamp(2 * nodes, FewestCachedPages, MostCachedPages);
        if (wanted != cachedPages)
        {
            connection.Run($"PRAGMA cache_size = {wanted}");
            cachedPages = wanted;
        }
    }

    /// <returns>Where the next node's rows begin.</returns>
    private int WriteNode(IReadOnlyList<Change> changes, int first)
    {
        var node = rows[first].Node;
        Sample? lastValue = null;
        uint? lastEdges = null;
        var next = first;
        for (; next < rows.Count && rows[next].Node == node; next++)
        {
            var change = changes[rows[next].Index];
            lastEdges = change.Edges ?? lastEdges;
            if (change.Value is { } value)
            {
                AddChange(node, rows[next].Sequence, value);
                lastValue = value;
            }
        }

        UpdateNode(node, lastValue, lastEdges);
        return next;
    }

    private void AddChange(long node, long sequence, in Sample value)
    {
        encoded.ResetWrittenCount();
        ValueCodec.Encode(value.Value, encoded);
        addChange.Bind(1, node);
        addChange.Bind(2, value.Time.Stored());
        addChange.Bind(3, sequence);
        addChange.Bind(4, encoded.WrittenSpan);
        addChange.Bind(5, (uint)value.Status);
        addChange.Run();
    }

    private void UpdateNode(long node, Sample? value, uint? edges)
    {
        var knownSince = value?.Status == Status.BadDataLost ? null : value?.Time.Stored();
        updateNode.Bind(1, node);
        updateNode.Bind(2, edges);
        updateNode.Bind(3, value is null ? 0 : 1);
        updateNode.Bind(4, knownSince);
        updateNode.Run();
    }

    private long IdOf(string node)
    {
        if (!ids.TryGetValue(node, out var id))
        {
            id = connection.Number("INSERT INTO nodes (name) VALUES ($0) RETURNING id", node);
            ids.Add(node, id);
        }

        return id;
    }

    /// <param name="Index">The change's place in its batch.</param>
    private readonly record struct Row(long Node, int Index, long Sequence) : IComparable<Row>
    {
        public int CompareTo(Row other) =>
            Node == other.Node ? Index.CompareTo(other.Index) : Node.CompareTo(other.Node);
    }
}
