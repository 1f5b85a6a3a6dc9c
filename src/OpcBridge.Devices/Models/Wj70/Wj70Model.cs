using OpcBridge.Bus.Ports;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Settings;

namespace OpcBridge.Devices.Models.Wj70;

/// <summary>The WJ70: four inputs and four relays, numbered from 0, in one of two protocols.</summary>
internal static class Wj70Model
{
    public const int Channels = 4;

    public static IReadOnlyList<int> BaudRates { get; } = [2400, 4800, 9600, 19200, 38400];

    public static ModuleModel? Recognize(string code) => code is not ("WJ70" or "WJ70-485" or "WJ70-232")
        ? null
        : new ModuleModel("WJ70", CreateDriver)
        {
            Protocols = [Protocol.Ascii, Protocol.Modbus],
            Summary = "4 inputs, 4 relays",
            HighestAddress = 255,
            BaudRates = BaudRates,
            Parities = [Parity.None],
        };

    public static BitBank Inputs(Station station) =>
        BitBank.Inputs(station, BitBank.FirstBits(Channels), firstNumber: 0);

    public static BitBank Relays(Station station) =>
        BitBank.Outputs(station, BitBank.FirstBits(Channels), firstNumber: 0);

    public static SettingSpec Name => new("Name", PointType.String, "The name that the module gives.");

    public static SettingSpec PowerOnOutputs =>
        new("PowerOnOutputs", PointType.Byte, "The relays that close at power-up, from 0 to 15; bit 0 is DO0.")
        {
            Scale = new Scale(0, BitBank.FirstBits(Channels)),
            Allows = value => value <= BitBank.FirstBits(Channels),
            IsPowerOnPattern = true,
        };

    /// <summary>The settings that show in both protocols only by the module's answering.</summary>
    public static SettingSpec[] UnreadSettings(LineSpecs line, Protocol protocol) =>
    [
        line.Parity with { Infer = LineSpecs.ParityAt },
        LineSpecs.OneStopBit,
        NeedingInit(new("Protocol", PointType.UInt32, "The protocol.")
        {
            States = ["ASCII", "Modbus"],
            Allows = value => value is 0 or 1,
            Infer = _ => protocol == Protocol.Modbus,
        }),
    ];

    public static SettingSpec NeedingInit(SettingSpec spec) =>
        spec with
        {
            Description = $"{spec.Description} It changes only with the INIT switch set: use opcbridge commission.",
        };

    private static ModuleDriver CreateDriver(ModuleModel model, Station station, ModuleOptions options) =>
        options.Protocol == Protocol.Ascii
            ? new Wj70AsciiDriver(model, station, options)
            : new Wj70ModbusDriver(model, station, options);
}
