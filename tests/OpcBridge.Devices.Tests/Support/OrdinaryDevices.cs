using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Ports;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Tags;
using OpcBridge.Simulation.Networks;

namespace OpcBridge.Devices.Tests.Support;

public enum Link
{
    Serial,
    SerialServer,
    Gateway,
    Ethernet,
}

/// <summary>Drives, meters and PLCs on a rig.</summary>
internal static class OrdinaryDevices
{
    public const int Holding = 3;

    public static Rig RigFor(Link link) => new(behind: link switch
    {
        Link.SerialServer => line => new SimulatedSerialServer(line, LineSettings.Default),
        Link.Gateway => line => new SimulatedGateway(line, LineSettings.Default),
        Link.Ethernet => line => new SimulatedTcpDevice(line),
        _ => null,
    });

    public static Tag Register(int offset, int pollMs = 50) =>
        new($"R{offset}", ModbusTable.Holding, offset, TagType.Uint16) { Interval = Ms(pollMs), IsWritable = true };

    /// <summary>A device whose registers at these offsets hold 1000 and their offset.</summary>
    public static SimulatedDevice DeviceWith(params IEnumerable<int> offsets)
    {
        var device = new SimulatedDevice(Placement.Factory);
        offsets.ToList().ForEach(offset => device.Set(Holding, offset, 1000 + offset));
        return device;
    }

    public static ModuleDriver Add(this Rig rig, SimulatedDevice device, params IEnumerable<Tag> tags) =>
        rig.Add(device, new DeviceProfile([.. tags]));

    public static ModuleDriver Add(
        this Rig rig, SimulatedDevice device, DeviceProfile profile, StationSettings? station = null) =>
        rig.Add("modbus", device, new ModuleOptions(1) { Profile = profile }, station);

    /// <summary>What is sent from now on for so long, each request once, without address and CRC.</summary>
    public static List<string> PdusDuring(this Rig rig, int milliseconds)
    {
        rig.Traffic!.Clear();
        rig.Run(milliseconds);
        return [.. rig.Requests.Select(request => request[3..^6]).Distinct().Order()];
    }

    /// <summary>Fails the test if a register of <see cref="DeviceWith"/> is ever Good with another's value.</summary>
    public static ModuleDriver NeverWrong(this ModuleDriver driver)
    {
        foreach (var point in driver.Points)
        {
            point.Changed += sample => Assert.True(
                sample.Status != Status.Good
                    || sample.Value.Number % 1000 == point.Tag!.Offset, $"{point} is Good with {sample.Value}.");
        }

        return driver;
    }

    public static bool AllGood(this ModuleDriver driver) =>
        driver.Points.All(point => point.Current.Status == Status.Good);
}
