using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Safety;

/// <summary>Timed pulses on a module's digital outputs.</summary>
public static class Pulses
{
    public static readonly TimeSpan Shortest = TimeSpan.FromMilliseconds(10);
    public static readonly TimeSpan Longest = TimeSpan.FromHours(1);

    /// <summary>Completes when the output with this number is confirmed on, or is known not to be.</summary>
    public static Task<WriteOutcome> PulseAsync(
        this ModuleDriver module,
        int number,
        TimeSpan length,
        IPulseRecord record,
        CancellationToken withdraw = default)
    {
        if (module.DigitalOutputs?.Channel(number) is not { } output || length < Shortest || length > Longest)
        {
            return Task.FromResult(WriteOutcome.OutOfRange);
        }

        var start = new Target(output, true);
        return module.RunAloneAsync(new PulseJob(module, start, length, record, withdraw), start, withdraw);
    }

    /// <summary>Takes over an end that is owed from before a reload or a restart. From any thread.</summary>
    public static void ResumePulse(this ModuleDriver module, Point output, IPulseRecord record) =>
        _ = new PulseEnd(module, output, record, start: null);
}
