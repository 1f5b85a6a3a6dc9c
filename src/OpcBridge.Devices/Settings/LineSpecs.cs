using OpcBridge.Bus.Ports;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Moving;

namespace OpcBridge.Devices.Settings;

/// <summary>
/// The settings that every model has, in the same units on each. A driver adds how they are read and written.
/// </summary>
internal sealed class LineSpecs(ModuleModel model, ModuleOptions options)
{
    private bool LineCanChange => !options.Moves.LineIsFixed;

    public SettingSpec Address
    {
        get
        {
            var lowest = options.Protocol == Protocol.Ascii ? 0 : 1;
            return new(
                "Address", PointType.UInt16, $"The address on the line, from {lowest} to {model.HighestAddress}.")
            {
                Scale = new Scale(lowest, model.HighestAddress),
                Allows = value => value >= lowest && value <= model.HighestAddress,
                Move = (value, _) => place => place with { Address = (byte)value.Number },
            };
        }
    }

    public SettingSpec BaudRate =>
        new("BaudRate", PointType.UInt32, $"The baud rate: one of {string.Join(", ", model.BaudRates)}.")
        {
            Scale = new Scale(model.BaudRates[0], model.BaudRates[^1]),
            Allows = LineCanChange ? value => model.BaudRates.Any(rate => rate == value) : null,
            Move = (value, _) => place => place with { Line = place.Line with { BaudRate = (int)value.Number } },
        };

    public SettingSpec Parity =>
        new("Parity", PointType.UInt32, $"The parity: one of {string.Join(", ", model.Parities)}.")
        {
            States = Enum.GetNames<Parity>(),
            Allows = LineCanChange && model.Parities.Count > 1
                ? value => model.Parities.Any(parity => (int)parity == value)
                : null,
            Move = (value, _) => place => place with { Line = place.Line with { Parity = (Parity)value.Number } },
        };

    public SettingSpec StopBits => new("StopBits", PointType.Byte, "The stop bits: 1 or 2.")
    {
        Scale = new Scale(1, 2),
        Allows = LineCanChange ? value => value is 1 or 2 : null,
        Move = (value, _) => place => place with { Line = place.Line with { StopBits = (int)value.Number } },
    };

    public static SettingSpec OneStopBit =>
        new("StopBits", PointType.Byte, "The stop bits: always 1.") { Infer = _ => 1 };

    public static TypedValue AddressAt(Location place) => TypedValue.OfDouble(place.Address);

    public static TypedValue BaudRateAt(Location place) => TypedValue.OfDouble(place.Line.BaudRate);

    public static TypedValue ParityAt(Location place) => TypedValue.OfDouble((int)place.Line.Parity);
}
