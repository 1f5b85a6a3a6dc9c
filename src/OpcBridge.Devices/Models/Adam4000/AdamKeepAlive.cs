using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;

namespace OpcBridge.Devices.Models.Adam4000;

/// <summary>Feeds an ADAM's own watchdog, ahead of all else, when the polls have not for half its time.</summary>
/// <remarks>
/// The terminals' reply does not name its sender, so their poll waits for as long as a dead neighbour may still answer.
/// </remarks>
internal sealed class AdamKeepAlive : UrgentJob
{
    private readonly AdamAsciiDriver driver;
    private readonly TimeSpan longestSilence;
    private TimeSpan dueAt = TimeSpan.MaxValue;

    public AdamKeepAlive(AdamAsciiDriver driver, TimeSpan timeout)
    {
        (this.driver, longestSilence) = (driver, timeout / 2);
        driver.Station.Heard += () => dueAt = driver.Station.Time.Monotonic() + longestSilence;
    }

    // Out of service no poll is ever heard, and the module would move its outputs if it went unfed.
    public override TimeSpan DueAt => dueAt == TimeSpan.MaxValue && !driver.Station.IsInService ? TimeSpan.Zero : dueAt;

    public override int Rank => -1;

    public override bool IsPressing => true;

    public override bool IsExclusive => false;

    // One that goes unanswered is repeated at once, until the module counts as offline.
    public override IEnumerable<TimeSpan> Run(StationLink link)
    {
        var (sentAt, reply) = (link.Now, link.Send(driver.Ping(driver.Address)));
        dueAt = reply.IsAnswer ? sentAt + longestSilence
            : reply.Status == ReplyStatus.NotSent ? link.Now + (longestSilence / 8)
            : link.Now;
        yield break;
    }
}
