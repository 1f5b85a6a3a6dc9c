using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace OpcBridge.Mqtt.Buffering;

/// <summary>
/// Changes on disk, in files that are named after their first serial and deleted whole. One thread at a time.
/// </summary>
internal sealed class SegmentStore : IDisposable
{
    private const string Extension = ".changes";

    private readonly string folder;
    private readonly long limit;
    private readonly List<Segment> segments = [];
    private readonly Queue<Change> loaded = new();

    /// <summary>Why the folder could not be read. It is then left alone for a later start.</summary>
    private readonly string? unreadable;
    private SafeFileHandle? cursor;
    private SafeFileHandle? appending;
    private long lastLoaded;

    /// <summary>Takes up what the folder holds. It writes nothing, so a read-only disk does not stop it.</summary>
    /// <exception cref="InvalidDataException">A file is of a later version.</exception>
    public SegmentStore(string folder, long limit)
    {
        this.folder = Path.GetFullPath(folder);
        this.limit = limit;
        try
        {
            AdoptAll();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            segments.Clear();
            Bytes = 0;
            unreadable = e.Message;
        }
    }

    /// <summary>The serial up to which nothing is needed any longer.</summary>
    public long Acknowledged { get; private set; }

    public long LastSerial => Math.Max(Acknowledged, segments is [.., var newest] ? newest.Last : 0);

    public long Bytes { get; private set; }

    /// <summary>Counts the changes that have gone for lack of room, or were damaged.</summary>
    public long Lost { get; private set; }

    private string CursorPath => Path.Combine(folder, "acknowledged");

    private long SegmentBytes => Math.Min(limit / 8, 1 << 20);

    /// <summary>Makes the folder ready for writing, unless it is. It throws if the disk fails.</summary>
    public void Open()
    {
        if (unreadable is not null)
        {
            throw new IOException($"{unreadable} Put that right, and restart the bridge.");
        }

        // Someone who wants to be rid of a backlog deletes its files, or the whole folder.
        if (appending is not null && !File.Exists(segments[^1].Path))
        {
            CloseSegment();
        }

        if (cursor is null || (appending is null && !File.Exists(CursorPath)))
        {
            Directory.CreateDirectory(folder);
            var deleted = cursor;
            cursor = OpenCursor();
            deleted?.Dispose();
        }
    }

    /// <summary>Appends as many as its file has room for, and returns the serial of the last.</summary>
    public long Append(ReadOnlySpan<Change> changes)
    {
        Open();
        using var stream = new MemoryStream();
        var segment = appending is null
            ? new Segment(Path.Combine(folder, $"{changes[0].Serial:D19}{Extension}"), changes[0].Serial)
            : segments[^1];
        stream.Write(segment.Bytes == 0 ? SegmentFormat.Header : []);
        var count = 0;
        while (count < changes.Length && segment.Bytes + stream.Length < SegmentBytes)
        {
            SegmentFormat.Write(stream, changes[count++]);
        }

        while (Bytes + stream.Length > limit && segments.Count > 0 && segments[0] != segment)
        {
            GiveUp(segments[0]);
        }

        var file = appending
            ?? File.OpenHandle(segment.Path, FileMode.Create, FileAccess.Write, FileShare.Read | FileShare.Delete);
        try
        {
            RandomAccess.Write(file, stream.GetBuffer().AsSpan(0, (int)stream.Length), segment.Bytes);

            // Flush reaches only the file that is still open.
            if (segment.Bytes + stream.Length >= SegmentBytes)
            {
                RandomAccess.FlushToDisk(file);
            }
        }
        catch when (appending is null)
        {
            file.Dispose();
            File.Delete(segment.Path);
            throw;
        }

        segments.AddRange(appending is null ? [segment] : []);
        (appending, segment.Last, segment.Bytes) = (file, changes[count - 1].Serial, segment.Bytes + stream.Length);
        Bytes += stream.Length;
        if (segment.Bytes >= SegmentBytes)
        {
            CloseSegment();
        }

        return segment.Last;
    }

    /// <summary>What has been appended survives a kill at once, and a power cut after this.</summary>
    public void Flush()
    {
        if (appending is not null)
        {
            RandomAccess.FlushToDisk(appending);
        }
    }

    /// <summary>The oldest that are not acknowledged; none if there is none on disk.</summary>
    public List<Change> Peek(int most)
    {
        while (loaded.Count == 0 && segments is [var oldest, ..])
        {
            var bytes = File.Exists(oldest.Path) ? ReadFrom(oldest.Path, oldest.LoadedBytes) : [];
            oldest.LoadedBytes += SegmentFormat.Read(bytes, change =>
            {
                if (change.Serial > Acknowledged)
                {
                    Lost += Math.Max(change.Serial - Math.Max(Acknowledged, lastLoaded) - 1, 0);
                    lastLoaded = change.Serial;
                    loaded.Enqueue(change);
                }
            });
            if (loaded.Count == 0)
            {
                GiveUp(oldest);
            }
        }

        return [.. loaded.Take(most)];
    }

    public void Acknowledge(long serial)
    {
        Acknowledged = Math.Max(Acknowledged, serial);
        while (loaded.TryPeek(out var next) && next.Serial <= Acknowledged)
        {
            loaded.Dequeue();
        }

        if (segments.Count == 0)
        {
            return;
        }

        // They are forgotten before the disk is touched, so that a read-only one holds up no sending.
        var finished = segments.TakeWhile(segment => segment.Last <= Acknowledged).ToList();
        segments.RemoveRange(0, finished.Count);
        Bytes -= finished.Sum(segment => segment.Bytes);
        if (segments.Count == 0)
        {
            CloseSegment();
        }

        cursor ??= OpenCursor();
        RandomAccess.Write(cursor, MemoryMarshal.AsBytes<long>([Acknowledged, ~Acknowledged]), 0);
        foreach (var segment in finished.Where(segment => File.Exists(segment.Path)))
        {
            File.Delete(segment.Path);
        }
    }

    public void Dispose()
    {
        CloseSegment();
        cursor?.Dispose();
    }

    private static byte[] ReadFrom(string path, long offset, long most = int.MaxValue)
    {
        using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        var bytes = new byte[Math.Clamp(RandomAccess.GetLength(file) - offset, 0, most)];
        return bytes[..RandomAccess.Read(file, bytes, offset)];
    }

    private SafeFileHandle OpenCursor() => File.OpenHandle(CursorPath, FileMode.OpenOrCreate, FileAccess.ReadWrite);

    private void AdoptAll()
    {
        if (!Directory.Exists(folder))
        {
            return;
        }

        foreach (var path in Directory.GetFiles(folder, "*" + Extension).Order(StringComparer.Ordinal))
        {
            Adopt(path);
        }

        if (segments is [.., var newest])
        {
            SegmentFormat.Read(ReadFrom(newest.Path, newest.LoadedBytes), change => newest.Last = change.Serial);
        }

        Acknowledged = Math.Max(ReadCursor(), segments is [var oldest, ..] ? oldest.First - 1 : 0);
    }

    // The serial twice, the second time inverted, so that a torn one only means that changes are sent again.
    private long ReadCursor()
    {
        var bytes = File.Exists(CursorPath) ? ReadFrom(CursorPath, 0, 2 * sizeof(long)) : [];
        return MemoryMarshal.Cast<byte, long>(bytes) is [var serial, var inverse] && serial == ~inverse ? serial : 0;
    }

    private void Adopt(string path)
    {
        var header = ReadFrom(path, 0, SegmentFormat.Header.Length);
        if (header.AsSpan().StartsWith(SegmentFormat.Header[..^2]) && !SegmentFormat.Header.StartsWith(header))
        {
            throw new InvalidDataException(
                $"{path} is of a later version of OpcBridge. Use that, or move the folder away.");
        }

        if (long.TryParse(Path.GetFileNameWithoutExtension(path), CultureInfo.InvariantCulture, out var first))
        {
            // A file ends where the next begins, so a full buffer need not be read before the lines start.
            segments.LastOrDefault()?.Last = first - 1;
            var segment = new Segment(path, first) { Bytes = new FileInfo(path).Length, Last = first };
            segments.Add(segment);
            Bytes += segment.Bytes;
        }
    }

    private void GiveUp(Segment oldest)
    {
        Lost += Math.Max(oldest.Last - Math.Max(Acknowledged, oldest.First - 1), 0);
        Acknowledge(oldest.Last);
    }

    private void CloseSegment()
    {
        appending?.Dispose();
        appending = null;
    }

    private sealed class Segment(string path, long first)
    {
        public string Path => path;

        public long First => first;

        public long Last { get; set; }

        public long Bytes { get; set; }

        public long LoadedBytes { get; set; } = SegmentFormat.Header.Length;
    }
}
