using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Points;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>Feeds a point of the plant from one of a driver, unless the module is out of service.</summary>
internal sealed class DevicePoint : PointBinding, IPointObserver
{
    /// <summary>Call it before anything is read for the driver's point.</summary>
    public DevicePoint(Point device, PointDescription description)
        : base(description)
    {
        Device = device;
        device.Observer = this;
    }

    public Point Device { get; }

    public override IValueSource Freshness => Device.Group;

    public override DateTime LastConfirmed => Device.Group.LastConfirmed;

    private Station Station => Device.Group.Station;

    /// <remarks>Sound only under the line's lock, or before the driver has joined the line.</remarks>
    public override Sample? Read()
    {
        var now = Station.Time.GetUtcNow().UtcDateTime;
        if (!Description.IsReadable)
        {
            return new Sample(default, Status.BadNotReadable, now);
        }

        return Station.IsInService ? Device.Current with { Time = now } : new(default, Status.BadOutOfService, now);
    }

    public override void SetWatched(bool isWatched) => Device.Group.SetWatched(isWatched);

    public void Redescribe(PointDescription next) => Redescribe(_ => WithPresentScale(next));

    public void OnSample(in Sample sample)
    {
        if (Device.Scale != Description.Scale)
        {
            Redescribe(WithPresentScale);
        }

        // A module that is out of service is still read when it gets a safe value or the end of a pulse.
        if (Station.IsInService && Description.IsReadable)
        {
            Publish(sample);
        }
    }

    private PointDescription WithPresentScale(PointDescription description) => description.Scale == Device.Scale
        ? description
        : description with { Scale = Device.Scale, Unit = Device.Scale?.Unit };
}
