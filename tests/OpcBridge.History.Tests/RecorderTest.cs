using Microsoft.Extensions.Time.Testing;
using OpcBridge.Configuration;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.History.Tests;

/// <summary>Tests of a recorder, whose turns the test's own thread takes.</summary>
public abstract class RecorderTest : IDisposable
{
    private protected static readonly DateTime Start = new(2026, 3, 1, 0, 0, 0, DateTimeKind.Utc);

    private protected TemporaryFolder Folder { get; } = new();

    private protected FakeTimeProvider Time { get; } = new(Start);

    private protected RecordingLogger Logger { get; } = new();

    private protected Recorder? Running { get; set; }

    private protected Series Input { get; private set; } = null!;

    private protected uint? Count { get; private set; }

    private protected string Data => Folder.PathOf("data");

    public void Dispose()
    {
        Running?.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected void Run(
        Recording? recording = null,
        HistoryConfig? config = null,
        int backlog = Recorder.BacklogLimit,
        string? data = null)
    {
        Running?.Dispose();
        (Running, Count) = (null, null);
        Running = new Recorder(data ?? Data, config ?? new(), Time, Logger, backlog);
        Input = Running.SeriesOf("Line1.M.DI.DI1");
        Input.Begin(recording ?? new(KeepsValues: true, CountsEdges: true), (value, _) => Count = value, Start);
    }

    /// <summary>A reading each second: 0, 1, or ? for the last one as uncertain.</summary>
    private protected void Feed(string readings)
    {
        var on = false;
        foreach (var reading in readings.Split(' '))
        {
            Time.Advance(TimeSpan.FromSeconds(1));
            on = reading == "?" ? on : reading == "1";
            Input.Add(new Sample(
                on,
                reading == "?" ? Status.UncertainNoCommunicationLastUsableValue : default,
                Time.GetUtcNow().UtcDateTime));
        }

        Running!.Attempt();
    }

    private protected void PassDays(int days)
    {
        Time.Advance(TimeSpan.FromDays(days));
        Running!.Attempt();
    }

    private protected string Read(StorePosition from = default, bool forwards = true)
    {
        Running!.Attempt();
        return ReadWithoutATurn(from, forwards);
    }

    private protected string ReadWithoutATurn(StorePosition from = default, bool forwards = true)
    {
        using var reader = new HistoryReader(Running!.Path);
        return string.Join(
            ' ',
            reader.Read(Input.Node, from, forwards, 1_000_000).Select(entry => entry.Value).Select(value =>
                $"{(value.Time - Start).TotalSeconds}:{value.Value}"
                    + (value.Status.IsGood() ? "" : $"({value.Status.Name()})")));
    }
}
