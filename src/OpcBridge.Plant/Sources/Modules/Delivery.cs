using OpcBridge.Bus.Health;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>Waits for modules to take what they are owed, before a stop or a reload loses them.</summary>
public static class Delivery
{
    /// <summary>The longest that it waits for a module that answers.</summary>
    public static readonly TimeSpan Longest = TimeSpan.FromSeconds(8);

    private static readonly TimeSpan LongestProbing = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(5);

    /// <param name="owing">Gives the drivers that still have something to deliver.</param>
    internal static async Task WaitAsync(Func<IEnumerable<ModuleDriver>> owing, TimeProvider time)
    {
        var start = time.Monotonic();

        // A module that counts as offline may be back, so it is probed once more.
        foreach (var driver in owing())
        {
            driver.Station.ProbeSoon();
        }

        while (owing().Any(driver => time.Monotonic() - start < PatienceWith(driver)))
        {
            await Task.Delay(Pause, time).ConfigureAwait(false);
        }
    }

    private static TimeSpan PatienceWith(ModuleDriver driver) =>
        driver.Station.Health.Presence == Presence.Offline ? LongestProbing : Longest;
}
