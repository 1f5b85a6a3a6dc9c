using System.Net;
using OpcBridge.Core.Access;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules.Checking;
using static OpcBridge.Plant.Tests.WholePlant.PlantLayout;

namespace OpcBridge.Plant.Tests.WholePlant;

/// <summary>A site's PLC, which feeds a watchdog and now and then dies.</summary>
internal sealed class Controller(Site site)
{
    public const int TimeoutMs = 1500;

    public static readonly Caller Plc = new("plc", Role.Operator, new IPEndPoint(IPAddress.Loopback, 0));

    private PlantPoint? heartbeat;
    private TimeSpan silentUntil;
    private TimeSpan? clearedAt;
    private uint beats;

    /// <summary>When the watchdog trips, or has, by the PLC's own reckoning.</summary>
    public TimeSpan TimeoutAt { get; private set; }

    public TimeSpan StartedAt { get; private set; }

    /// <summary>What <c>check</c> promises.</summary>
    public IReadOnlyList<OutputSafetyReport> Promises { get; private set; } = [];

    public void OnStarted()
    {
        Rearm();
        StartedAt = site.Clock.Now;
        heartbeat = site.Plant.Tree.Points.Single(point => point.Path == "_Watchdogs.Plc.Heartbeat");
        OnReloaded();
    }

    public void OnReloaded() => Promises = site.Plant.ForecastOutputs();

    /// <summary>A few times a second.</summary>
    public void Beat()
    {
        var now = site.Clock.Now;
        silentUntil = site.Random.Next(60) == 0
            ? now + Ms(site.Random.Next(site.Random.Next(6) == 0 ? 150_000 : 12_000))
            : silentUntil;
        Assert.Equal(now >= TimeoutAt, site.Plant.Watchdogs[0].IsTripped);
        if (now >= silentUntil)
        {
            Assert.True(site.Plant.Gate.WriteAsync([new(heartbeat!, ++beats)], Plc).IsCompletedSuccessfully);
            Rearm();
        }
    }

    public bool WasTrippedWithin(TimeSpan span) => site.Wire.Now >= TimeoutAt || site.Wire.Now - clearedAt <= span;

    private void Rearm()
    {
        clearedAt = site.Clock.Now >= TimeoutAt ? site.Clock.Now : clearedAt;
        TimeoutAt = site.Clock.Now + Ms(TimeoutMs);
    }
}
