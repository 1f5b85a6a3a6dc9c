using System.Diagnostics;
using System.Threading.Channels;

namespace OpcBridge.Benchmarks.Reloads;

/// <summary>A running bridge whose file is edited.</summary>
internal sealed class EditedBridge : IDisposable
{
    private const string FileName = "bridge.yaml";
    private const string EditedName = "edited.yaml";

    private const string Head = """
        server: { endpoint: "opc.tcp://127.0.0.1:0", security: [None], anonymous: operator }
        web: { listen: "http://127.0.0.1:0" }

        """;

    private readonly TemporaryFolder folder;
    private readonly Channel<long> reloadedAt = Channel.CreateUnbounded<long>();

    private EditedBridge(string program, TemporaryFolder folder, string config)
    {
        this.folder = folder;
        Process = new ChildProcess(program, ["run", "--config", config], onOutputLine: OnLogLine);
    }

    public ChildProcess Process { get; }

    /// <param name="text">The file, without the keys <c>server</c> and <c>web</c>.</param>
    public static string WriteConfig(TemporaryFolder folder, string text) => folder.Write(FileName, Head + text);

    public static async Task<EditedBridge> StartAsync(TemporaryFolder folder, string text) =>
        new(await PublishedBridge.PathAsync(), folder, WriteConfig(folder, text));

    public async Task<int> PortAsync() => new Uri(await Process.EndpointAsync()).Port;

    /// <summary>Writes the file for the next reload, beside the one in use.</summary>
    public void Prepare(string text) => folder.Write(EditedName, Head + text);

    /// <summary>Renames the prepared file into place, and waits until the log says that it has been reloaded.</summary>
    /// <returns>The time since the renaming, and the time since the bridge began to read the file.</returns>
    public async Task<(TimeSpan SinceSaved, TimeSpan SinceRead)> ReloadAsync()
    {
        // While the bridge waits for the file to rest, it looks at its length and time only. So the first read, which
        // inotify reports, is the end of that rest.
        var readAt = new TaskCompletionSource<long>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var reads = new FileSystemWatcher(folder.Path, FileName) { NotifyFilter = NotifyFilters.LastAccess };
        reads.Changed += (_, _) => readAt.TrySetResult(Stopwatch.GetTimestamp());
        reads.EnableRaisingEvents = true;

        var savedAt = Stopwatch.GetTimestamp();
        File.Move(folder.PathOf(EditedName), folder.PathOf(FileName), overwrite: true);
        var doneAt = await reloadedAt.Reader.ReadAsync().AsTask().WaitAsync(Eventually.Deadline);
        var restedAt = await readAt.Task.WaitAsync(Eventually.Deadline);
        return (Stopwatch.GetElapsedTime(savedAt, doneAt), Stopwatch.GetElapsedTime(restedAt, doneAt));
    }

    public void Dispose() => Process.Dispose();

    private void OnLogLine(string line)
    {
        if (line.Contains("Reloaded the configuration", StringComparison.Ordinal))
        {
            reloadedAt.Writer.TryWrite(Stopwatch.GetTimestamp());
        }
    }
}
