using OpcBridge.Core.Timing;

namespace OpcBridge.Bus.Connections;

/// <summary>Learns how long a device needs after a connection has opened, before it takes a request.</summary>
/// <remarks>
/// A lost reply looks the same, so a read tries without the delay now and then: at once, and ever more rarely.
/// </remarks>
internal sealed class ConnectDelay(TimeSpan longest)
{
    private const int MostConnectionsBetweenTrials = 256;

    /// <summary>A long delay that was learnt from an outage must not outlast it by much.</summary>
    private static readonly TimeSpan MostWaitingBetweenTrials = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan Shortest = TimeSpan.FromMilliseconds(100);

    private TimeSpan delay;
    private int betweenTrials;
    private int untilTrial;

    private bool IsTrial => untilTrial < 0;

    /// <summary>How long after the opening the first request should wait.</summary>
    public TimeSpan For(bool isRead) => isRead && IsTrial ? TimeSpan.Zero : delay;

    public void OnOpened() => untilTrial = Math.Max(untilTrial - 1, -1);

    /// <param name="sentAfter">When the first request that was answered had left, from the opening.</param>
    /// <param name="wasFirst">Whether none had gone before it.</param>
    public void OnAnswered(TimeSpan sentAfter, bool wasFirst)
    {
        if (wasFirst && sentAfter < delay / 2)
        {
            Forget();
        }
        else if (!wasFirst && sentAfter < delay + longest)
        {
            delay = Durations.Min(sentAfter, longest);
            PutTrialOff();
        }
    }

    /// <summary>
    /// The far end has closed the connection on its first request, which may be how it says that it is not ready.
    /// </summary>
    public void OnClosedOnRequest()
    {
        delay = IsTrial && delay > TimeSpan.Zero ? delay : Durations.Min(Durations.Max(delay * 2, Shortest), longest);
        untilTrial = (int)Math.Clamp(betweenTrials, 3, MostWaitingBetweenTrials / delay);
    }

    public void Forget() => (delay, betweenTrials, untilTrial) = (TimeSpan.Zero, 0, 0);

    private void PutTrialOff()
    {
        untilTrial = (int)Math.Min(betweenTrials, MostWaitingBetweenTrials / Durations.Max(delay, Shortest));
        betweenTrials = Math.Min((betweenTrials * 4) + 3, MostConnectionsBetweenTrials);
    }
}
