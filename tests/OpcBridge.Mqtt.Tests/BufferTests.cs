using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Mqtt.Buffering;
using OpcBridge.Plant.Monitoring;

namespace OpcBridge.Mqtt.Tests;

public sealed class BufferTests : IDisposable
{
    private static readonly DateTime Noon = new(2026, 1, 31, 12, 0, 0, DateTimeKind.Utc);

    private static readonly Change[] EveryKind =
    [
        new(1, "L.M.On", new(true, Status.Good, Noon)),
        new(2, "L.M.Größe", new(230.1f, Status.Good, Noon)),
        new(3, "L.M.Text", new(TypedValue.OfText("a\nb"), Status.Good, Noon)),
        new(4, "L.M.Big", new(TypedValue.OfInteger(PointType.UInt64, -1), Status.Good, Noon)),
        new(5, "L.M.List", new(TypedValue.OfArray(PointType.Int32, [1, -2]), Status.Good, Noon)),
        new(6, "L.M.Bad", new(default, Status.BadTimeout, Noon)),
        new(7, "L.M.Gone", null),
    ];

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_file_of_version_1_opens_whole_and_is_what_is_written()
    {
        Fill(EveryKind);
        var released = File.ReadAllBytes(Repository.PathOf("tests/OpcBridge.Mqtt.Tests/Fixtures/version-1.changes"));

        Assert.Equal(released, File.ReadAllBytes(OnlyFile()));
        Assert.Equal(EveryKind, Drain());
        Assert.Empty(Drain());
    }

    [Fact]
    public void Wherever_a_file_is_cut_or_spoilt_only_what_is_damaged_is_lost()
    {
        Fill(EveryKind);
        var (path, whole) = (OnlyFile(), File.ReadAllBytes(OnlyFile()));
        for (var at = SegmentFormat.Header.Length; at < whole.Length; at++)
        {
            File.Delete(folder.PathOf("acknowledged"));
            File.WriteAllBytes(
                path, at % 2 == 0 ? whole[..at] : [.. whole[..at], (byte)~whole[at], .. whole[(at + 1)..]]);

            var read = Drain();

            Assert.Equal(EveryKind.Intersect(read), read);
            Assert.InRange(read.Count, at % 2 == 0 ? 0 : EveryKind.Length - 1, EveryKind.Length - 1);
        }
    }

    [Fact]
    public void A_damaged_change_is_counted()
    {
        Fill(EveryKind);
        var bytes = File.ReadAllBytes(OnlyFile());
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(OnlyFile(), bytes);

        using var store = new SegmentStore(folder.PathOf(""), 1 << 20);

        Assert.Equal((EveryKind.Length - 1, 1), (store.Peek(100).Count, store.Lost));
    }

    [Fact]
    public void When_it_is_full_the_oldest_go_and_are_counted()
    {
        var changes = Enumerable.Range(1, 10_000).Select(i => new Change(i, "L.M.A", new(i, Status.Good, Noon)))
            .ToArray();

        var lost = Fill(changes, limit: 64 * 1024);

        Assert.InRange(
            Directory.GetFiles(folder.PathOf(""), "*.changes").Sum(file => new FileInfo(file).Length),
            48 * 1024,
            64 * 1024);
        Assert.Equal(changes[(int)lost..], Drain());
    }

    [Fact]
    public void What_is_cut_off_an_older_file_is_counted()
    {
        Fill([.. Enumerable.Range(1, 1000).Select(i => new Change(i, "L.M.A", new(i, Status.Good, Noon)))], 1 << 17);
        var oldest = Directory.GetFiles(folder.PathOf(""), "*.changes").Min()!;
        File.WriteAllBytes(oldest, File.ReadAllBytes(oldest)[..^1]);

        using var store = new SegmentStore(folder.PathOf(""), 1 << 17);

        Assert.Equal((999, 1), (Drain(store).Count, store.Lost));
    }

    [Fact]
    public async Task While_the_disk_fails_changes_wait_in_memory_and_are_written_when_it_is_back()
    {
        var (status, logger) = (new Uplink("broker"), new RecordingLogger());
        var obstacle = Directory.CreateDirectory(folder.PathOf("0000000000000000001.changes"));
        using (var buffer = new ChangeBuffer(folder.PathOf(""), 1 << 20, status, logger))
        {
            Array.ForEach(EveryKind, change => buffer.Add(change.Path, change.Sample));
            await Eventually.True(() => status.Problem.Contains("cannot be written"));
            Assert.Equal(EveryKind, buffer.Peek(100));

            obstacle.Delete();
            await Eventually.True(() => status is { Problem: "", BufferedBytes: > 0, Waiting: 7, Dropped: 0 });
        }

        Assert.Equal(EveryKind, Drain());
        Assert.Single(logger.Lines);
    }

    [Fact]
    public void If_its_folder_is_deleted_the_backlog_is_counted_and_later_changes_are_kept()
    {
        Prerequisite.RequireLinux();
        var path = folder.PathOf("mqtt");
        using var store = new SegmentStore(path, 1 << 20);
        store.Append(EveryKind.AsSpan(..3));

        Directory.Delete(path, recursive: true);
        store.Append(EveryKind.AsSpan(3..));

        Assert.Equal(EveryKind[3..], Drain(store));
        Assert.Equal(3, store.Lost);
    }

    [Fact]
    public void A_list_of_points_of_version_1_opens_whole_and_is_what_is_written()
    {
        var released = Repository.PathOf("tests/OpcBridge.Mqtt.Tests/Fixtures/version-1.points");
        (string, UnitInUse)[] points = [("L.M.On", new(null, 1)), ("L.M.Größe", new("m³/h", 70))];

        new PointList(folder.PathOf("points"), new RecordingLogger()).Write(points);

        Assert.Equal(File.ReadAllBytes(released), File.ReadAllBytes(folder.PathOf("points")));
        Assert.Equal(points.ToDictionary(), new PointList(released, new RecordingLogger()).Read());
    }

    [Fact]
    public void A_later_version_is_refused_and_kept()
    {
        var path = folder.Write("1.changes", "OpcBridge MQTT buffer 2\n");

        Assert.Contains("later version", Assert.Throws<InvalidDataException>(Drain).Message);
        Assert.True(File.Exists(path));
    }

    private string OnlyFile() => Directory.GetFiles(folder.PathOf(""), "*.changes").Single();

    private long Fill(Change[] changes, long limit = 1 << 20)
    {
        using var store = new SegmentStore(folder.PathOf(""), limit);
        while (store.LastSerial < changes.Length)
        {
            store.Append(changes.AsSpan((int)store.LastSerial));
        }

        return store.Lost;
    }

    private List<Change> Drain()
    {
        using var store = new SegmentStore(folder.PathOf(""), 1 << 20);
        return Drain(store);
    }

    private static List<Change> Drain(SegmentStore store)
    {
        List<Change> all = [];
        while (store.Peek(100) is [.., var last] some)
        {
            all.AddRange(some);
            store.Acknowledge(last.Serial);
        }

        return all;
    }
}
