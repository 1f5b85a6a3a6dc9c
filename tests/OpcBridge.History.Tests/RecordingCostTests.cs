using OpcBridge.Core.Values;
using SQLitePCL;

namespace OpcBridge.History.Tests;

/// <summary>What a steady stream of changes costs, counted in bytes and pages.</summary>
public sealed class RecordingCostTests : RecorderTest
{
    private const int Nodes = 1000;

    [Fact]
    public void A_steady_stream_allocates_nothing_for_each_change()
    {
        Run();
        var all = Enumerable.Range(0, Nodes).Select(node => Running!.SeriesOf($"N{node}")).ToList();
        all.ForEach(series => series.Begin(new(KeepsValues: true, CountsEdges: true), null, Start));
        RecordTenChangesEach(all);
        RecordTenChangesEach(all);
        var before = GC.GetAllocatedBytesForCurrentThread();

        RecordTenChangesEach(all);

        // The commit takes some 10 KiB, whatever it holds. The smallest object for each change would take 240,000.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 40_000);
        Assert.Equal("", Running!.Error);
    }

    [Fact]
    public void A_commit_writes_a_nodes_page_once_however_often_the_node_changed()
    {
        using var store = new HistoryStore(Folder.PathOf("history.db"));
        store.Write(Rounds(first: 0, count: 200), [], Start);
        TakePagesWritten(store);

        store.Write(Rounds(first: 200, count: 10), [], Start);

        // A page that overflows also rewrites its neighbours. Written in the order of their times, these take 10,000.
        Assert.InRange(TakePagesWritten(store), Nodes / 2, 2 * Nodes);
    }

    [Fact]
    public void Changes_are_numbered_in_the_order_that_they_came_whatever_their_nodes()
    {
        using var store = new HistoryStore(Folder.PathOf("history.db"));
        var on = new Sample(true, default, Start);

        store.Write([new("A", on), new("B", on), new("A", null, Edges: 7), new("A", on), new("B", on)], [], Start);

        Assert.Equal(
            ["1A", "2B", "3A", "4B"],
            store.Connection.Rows(
                row => row.GetString(0), "SELECT seq || name FROM changes JOIN nodes ON id = node ORDER BY seq"));
        Assert.Equal(7u, store.ReadEdges()["A"]);
    }

    private static List<Change> Rounds(int first, int count) =>
    [
        .. from round in Enumerable.Range(first, count)
           from node in Enumerable.Range(0, Nodes)
           select new Change($"N{node}", new Sample(round % 2 == 0, default, Start.AddSeconds(round))),
    ];

    private static int TakePagesWritten(HistoryStore store)
    {
        raw.sqlite3_db_status(store.Connection.Handle, raw.SQLITE_DBSTATUS_CACHE_WRITE, out var pages, out _, 1);
        return pages;
    }

    private void RecordTenChangesEach(List<Series> all)
    {
        for (var round = 0; round < 10; round++)
        {
            foreach (var series in all)
            {
                series.Add(new Sample(round % 2 == 0, default, Start));
            }
        }

        Running!.Attempt();
    }
}
