using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Points;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>Feeds a point of the plant from one of a driver, unless the module is out of service.</summary>
internal sealed class DevicePoint : PointBinding
{
    private readonly Station station;

    /// <summary>Call it before anything is read for the driver's point.</summary>
    public DevicePoint(Point device, Station station, PointDescription description)
        : base(description)
    {
        this.station = station;
        Device = device;
        device.Changed += OnSample;
    }

    public Point Device { get; }

    public override IValueSource Freshness => Device.Group;

    public override DateTime LastConfirmed => Device.Group.LastConfirmed;

    /// <remarks>Sound only under the line's lock, or before the driver has joined the line.</remarks>
    public override Sample? Read()
    {
        var now = station.Time.GetUtcNow().UtcDateTime;
        if (!Description.IsReadable)
        {
            return new Sample(default, Status.BadNotReadable, now);
        }

        return station.IsInService ? Device.Current with { Time = now } : new(default, Status.BadOutOfService, now);
    }

    public override void SetWatched(bool isWatched) => Device.Group.SetWatched(isWatched);

    private void OnSample(Sample sample)
    {
        if (Device.Scale != Description.Scale)
        {
            Description = Description with { Scale = Device.Scale, Unit = Device.Scale?.Unit };
        }

        // A module that is out of service is still read when it gets a safe value or the end of a pulse.
        if (station.IsInService && Description.IsReadable)
        {
            Publish(sample);
        }
    }
}
