using OpcBridge.Core.Values;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Hosting;

/// <summary>Plays a device by its profile.</summary>
internal static class SimulatedProfile
{
    // Each table has all addresses from its first tag to its last, and they start at zero.
    public static SimulatedDevice DeviceFor(Placement placement, DeviceProfile profile, bool isMeter)
    {
        var device = new SimulatedDevice(placement);
        var places = profile.Tags.SelectMany(tag =>
            new[] { (tag.Table, tag.Offset, tag.Size), (tag.ReadTable, tag.ReadOffset, tag.Size) });
        foreach (var table in places.GroupBy(place => place.Item1, place => (Offset: place.Item2, place.Size)))
        {
            var first = table.Key.HoldsBits() && profile.Quirks.HasFlag(Quirks.BitsFromZero)
                ? 0
                : table.Min(place => place.Offset);
            device.Set((int)table.Key, first, new int[table.Max(place => place.Offset + place.Size) - first]);
        }

        foreach (var tag in profile.Tags.Where(tag => tag.ShownAt is not null))
        {
            for (var i = 0; i < tag.Size; i++)
            {
                device.Mirrors[((int)tag.Table, tag.Offset + i)] = ((int)tag.ReadTable, tag.ReadOffset + i);
            }
        }

        foreach (var tag in profile.Tags.Where(_ => isMeter))
        {
            Store(
                device,
                tag,
                tag.Unit switch { "V" => 230.1, "A" => 5, "W" => 1150, "Hz" => 50, "kWh" => 1234.5, _ => 0.98 });
        }

        // Of several numbers that it may hold, its address is the likeliest to be meant.
        foreach (var (check, (low, high)) in profile.Identity.Where(one => !one.IsExcluding)
            .Select(one => (one, one.Range)))
        {
            var number = Math.Clamp(placement.Address, Math.Min(low, high), Math.Max(low, high));
            Store(device, check.Tag, check.Contains is { } text ? TypedValue.OfText(text) : number);
        }

        return device;
    }

    private static void Store(SimulatedDevice device, Tag tag, TypedValue value) => device.Set(
        (int)tag.Table,
        tag.Offset,
        (tag.Encode(value.As(tag.PointType)) ?? []).Chunk(tag.RegisterBytes).Select(bytes =>
            bytes.Aggregate(0, (all, next) => (all << 8) | next)));
}
