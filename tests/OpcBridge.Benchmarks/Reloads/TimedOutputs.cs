using System.Collections.Concurrent;
using OpcBridge.Benchmarks.Lines;
using OpcBridge.Benchmarks.Servers;
using OpcBridge.Core.Timing;
using OpcBridge.Simulation.Lines;
using OpcBridge.Ua.Binary;
using OpcBridge.Ua.Messages;
using OpcBridge.Ua.Types;

namespace OpcBridge.Benchmarks.Reloads;

/// <summary>
/// A saturated line of eight modules, on which a watchdog trips and a pulse ends in each step of 250 ms, half a step
/// apart. All are set going beforehand, so a bridge that stalls for a step at any moment is late with both.
/// </summary>
internal sealed class TimedOutputs
{
    private const int Modules = 8;
    private const int StepMs = 250;
    private const int FirstPulsed = 1;
    private const int FirstGuarded = 5;

    /// <summary>The time allowed for starting one pulse, which shares the line with the polls.</summary>
    private const int StartMs = 110;

    private readonly ConcurrentQueue<Command> commands = new();
    private readonly int steps;
    private readonly int[] pulseMs;
    private TimeSpan fedAt;
    private uint heartbeat;

    /// <param name="window">How long the deadlines go on: up to 8 s.</param>
    public TimedOutputs(TimeSpan window)
    {
        steps = (int)window.TotalMilliseconds / StepMs;
        pulseMs = new int[steps];
        Line.Line.Carried += Record;
    }

    public WatchedLine Line { get; } = new("Relays", Modules, baud: 38400);

    public TimeSpan Window => TimeSpan.FromMilliseconds(steps * StepMs);

    /// <summary>The key <c>watchdogs</c> of the file.</summary>
    public string Watchdogs => "watchdogs:\n" + string.Concat(Steps.Select(step =>
        $"- {{ name: W{step}, timeoutMs: {TimeoutMs(step)}, graceMs: 600000, "
            + $"outputs: {{ {Folder(step)}.DO{Guarded(step).Number}: false }} }}\n"));

    private static TimeSpan Now => TimeProvider.System.Monotonic();

    private IEnumerable<int> Steps => Enumerable.Range(0, steps);

    /// <summary>Starts the pulses and feeds the watchdogs. The window opens when this returns.</summary>
    public async Task ArmAsync(LeanChannel client)
    {
        var allowance = TimeSpan.FromMilliseconds(steps * StartMs);
        var opensAt = Now + allowance;
        while (!TryStartPulses(client, opensAt))
        {
            // The line is busier than was allowed for. The pulses that have started must end before another try.
            await Task.Delay(TimeoutMs(steps));
            allowance *= 2;
            opensAt = Now + allowance;
        }

        await Task.Delay(Durations.Max(opensAt - Now, TimeSpan.Zero));
        Feed(client);
    }

    /// <summary>Waits for every command. Each is timed on the wire, in ms after it was due.</summary>
    public async Task<(double[] PulseEnds, double[] SafeValues)> CollectAsync()
    {
        await Eventually.True(() => Steps.All(step => PulseError(step) is not null && SafeDelay(step) is not null));
        return ([.. Steps.Select(step => PulseError(step)!.Value)], [.. Steps.Select(step => SafeDelay(step)!.Value)]);
    }

    private static int TimeoutMs(int step) => (step + 1) * StepMs;

    private static Output Pulsed(int step) => new(1 + (step % Modules), FirstPulsed + (step / Modules));

    private static Output Guarded(int step) => new(1 + (step % Modules), FirstGuarded + (step / Modules));

    private static void RequireGood(StatusCode status, string what)
    {
        if (!status.IsGood)
        {
            throw new InvalidOperationException($"{what} gave {status}.");
        }
    }

    private string Folder(int step) => $"{Line.Name}.M{Pulsed(step).Address}.DO";

    /// <returns>Whether all were asked for before the window opens.</returns>
    private bool TryStartPulses(LeanChannel client, TimeSpan opensAt)
    {
        commands.Clear();
        foreach (var step in Steps)
        {
            var untilOpen = opensAt - Now;
            if (untilOpen < TimeSpan.Zero)
            {
                return false;
            }

            pulseMs[step] = (int)untilOpen.TotalMilliseconds + TimeoutMs(step) + (StepMs / 2);
            StartPulse(client, step);
        }

        return true;
    }

    private void StartPulse(LeanChannel client, int step)
    {
        var pulse = new CallMethodRequest(
            new NodeId(Folder(step), 2),
            new NodeId($"{Folder(step)}.Pulse", 2),
            [(byte)Pulsed(step).Number, (uint)pulseMs[step]]);
        RequireGood(client.Call<CallResponse>(new CallRequest([pulse])).Results[0].StatusCode, "A pulse");
    }

    private void Feed(LeanChannel client)
    {
        heartbeat++;
        var beats = Steps.Select(step =>
            new WriteValue(new NodeId($"_Watchdogs.W{step}.Heartbeat", 2), AttributeId.Value, null, new(heartbeat)));
        var request = new WriteRequest([.. beats]);
        fedAt = Now;
        Array.ForEach(client.Call<WriteResponse>(request).Results, status => RequireGood(status, "A heartbeat"));
    }

    /// <summary>A pulse that is cut short is as wrong as one that lasts too long.</summary>
    private double? PulseError(int step)
    {
        if (FirstCommand(Pulsed(step), isOn: true, TimeSpan.Zero) is not { } start)
        {
            return null;
        }

        if (FirstCommand(Pulsed(step), isOn: false, start) is not { } end)
        {
            return null;
        }

        return Math.Abs((end - start).TotalMilliseconds - pulseMs[step]);
    }

    private double? SafeDelay(int step)
    {
        // A command from the trip of the round before may still have been on its way.
        var dueAt = fedAt + TimeSpan.FromMilliseconds(TimeoutMs(step));
        var sentAt = FirstCommand(Guarded(step), isOn: false, dueAt - TimeSpan.FromMilliseconds(StepMs / 2));
        return (sentAt - dueAt)?.TotalMilliseconds;
    }

    private TimeSpan? FirstCommand(Output output, bool isOn, TimeSpan after) =>
        commands.FirstOrDefault(command => command.Output == output && command.IsOn == isOn && command.At > after)?.At;

    private void Record(Traffic traffic)
    {
        switch (traffic.Request)
        {
            case [var address, 0x05, 0, var coil, var value, ..]:
                commands.Enqueue(new Command(new Output(address, coil + 1), value == 0xFF, traffic.Start));
                break;

            // Neighbours that are due together may be set by one command.
            case [var address, 0x0F, 0, var first, 0, var count, 1, var bits, ..]:
                for (var i = 0; i < count; i++)
                {
                    var isOn = ((bits >> i) & 1) == 1;
                    commands.Enqueue(new Command(new Output(address, first + i + 1), isOn, traffic.Start));
                }

                break;
        }
    }

    private readonly record struct Output(int Address, int Number);

    private sealed record Command(Output Output, bool IsOn, TimeSpan At);
}
