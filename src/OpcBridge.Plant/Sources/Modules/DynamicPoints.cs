using OpcBridge.Configuration.Tags;
using OpcBridge.Core.Timing;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>The points of one device that exist only while clients name them. Any thread may call it.</summary>
internal sealed class DynamicPoints
{
    private const int DeviceLimit = 2000;

    /// <summary>A point that nobody watches goes when it has not been asked for within this time.</summary>
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(1);

    /// <summary>The same, when room is needed for another.</summary>
    private static readonly TimeSpan LeastLifetime = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private readonly Dictionary<string, Entry> byName = [];
    private readonly string path;
    private readonly ModuleDriver driver;
    private readonly Func<Point, DevicePoint> bind;
    private TimeSpan nextSweep;
    private bool isRetired;

    /// <param name="path">That of the module.</param>
    public DynamicPoints(string path, ModuleDriver driver, Func<Point, DevicePoint> bind)
    {
        this.path = path;
        this.driver = driver;
        this.bind = bind;
        driver.Station.Reviewing += () => Sweep(Lifetime);
    }

    public int Count => byName.Count;

    private TimeSpan Now => driver.Station.Time.Monotonic();

    /// <summary>Null if the name is no address, or there is no room.</summary>
    /// <param name="hasRoom">Whether the plant as a whole has room for another.</param>
    public PlantPoint? Find(string name, Func<bool> hasRoom)
    {
        lock (gate)
        {
            var entry = byName.GetValueOrDefault(name) ?? TryAdd(name, hasRoom);
            entry?.UsedAt = Now;
            return entry?.Point;
        }
    }

    /// <summary>Under the line's lock: publishes each point's present sample.</summary>
    public void Update()
    {
        lock (gate)
        {
            foreach (var entry in byName.Values)
            {
                entry.Binding.Update();
            }
        }
    }

    /// <summary>Its module is leaving, so nothing would let the values lapse any longer.</summary>
    public void Retire()
    {
        lock (gate)
        {
            isRetired = true;
            foreach (var entry in byName.Values)
            {
                entry.Point.Retire(driver.Station.Time.GetUtcNow().UtcDateTime);
            }
        }
    }

    private Entry? TryAdd(string name, Func<bool> hasRoom)
    {
        if (isRetired || DynamicTags.TagFor(name, driver.Options.Profile!) is not { } tag)
        {
            return null;
        }

        if (Count >= DeviceLimit)
        {
            Sweep(LeastLifetime);
        }

        if (Count >= DeviceLimit || !hasRoom())
        {
            return null;
        }

        driver.AddTag(tag, device =>
        {
            var binding = bind(device);
            byName[name] = new Entry(new PlantPoint($"{path}.{tag.Path}", binding), binding);
        });
        return byName[name];
    }

    private void Sweep(TimeSpan idle)
    {
        lock (gate)
        {
            if (Now < nextSweep)
            {
                return;
            }

            nextSweep = Now + TimeSpan.FromSeconds(1);
            foreach (var (name, entry) in byName.ToList())
            {
                if (entry.Point.IsWatched)
                {
                    entry.UsedAt = Now;
                }
                else if (Now - entry.UsedAt > idle)
                {
                    byName.Remove(name);
                    driver.RemoveTag(entry.Binding.Device);
                }
            }
        }
    }

    private sealed record Entry(PlantPoint Point, DevicePoint Binding)
    {
        public TimeSpan UsedAt { get; set; }
    }
}
