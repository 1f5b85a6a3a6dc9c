using System.Buffers.Binary;
using System.Text.RegularExpressions;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Ports;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.RegisterMaps;
using OpcBridge.Devices.Settings;

namespace OpcBridge.Devices.Models.Spd3;

/// <summary>The SPD3840 and its series: up to eight inputs and eight relays, set one at a time.</summary>
internal sealed partial class Spd3Driver : ModbusDriver
{
    /// <summary>The registers of the baud rate, the parity and the stop bits follow it.</summary>
    public const int AddressRegister = 0x52;

    // The manual's only relay read asks for this one coil, and gets all the relays in its data byte.
    private const int AllRelaysCoil = 0x00FF;

    private Spd3Driver(ModuleModel model, Station station, ModuleOptions options, int inputCount, int relayCount)
        : base(station, options)
    {
        var inputs = BitBank.Inputs(station, BitBank.FirstBits(inputCount), firstNumber: 1);
        var relays = BitBank.Outputs(station, BitBank.FirstBits(relayCount), firstNumber: 1);
        var standardRead = ModbusField.Of(relays, ModbusTable.Coil, 0, relayCount, options.OutputInterval);
        var printedRead = ModbusField.Of(
            relays, ModbusTable.Coil, AllRelaysCoil, 1, options.OutputInterval) with
        { Fallback = standardRead };
        Declare(
        [
            ModbusField.Of(inputs, ModbusTable.Discrete, 0, inputCount, options.InputInterval),
            options.RelayRead == RelayRead.Printed ? printedRead : standardRead,
            .. Settings(model),
        ]);
    }

    /// <summary>By their codes.</summary>
    public static IReadOnlyList<Parity> Parities { get; } = [Parity.None, Parity.Even, Parity.Odd];

    // The manual's "control interval".
    internal override TimeSpan CommandInterval => TimeSpan.FromMilliseconds(50);

    public static ModuleModel? Recognize(string code)
    {
        if (ModelCode().Match(code) is not { Success: true } match)
        {
            return null;
        }

        var (inputs, relays) = (match.Groups["inputs"].Value[0] - '0', match.Groups["relays"].Value[0] - '0');
        return new ModuleModel(match.Groups["name"].Value, (model, station, options) =>
            new Spd3Driver(model, station, options, inputs, relays))
        {
            Summary = "Up to 8 inputs and 8 relays, by its code",
            HighestAddress = 247,
            BaudRates = [1200, 2400, 4800, 9600, 14400, 19200, 38400, 56000, 57600, 115200],
            StopBits = [1, 2],
            HasTwoRelayReads = true,
            WantsElevenBits = true,
        };
    }

    internal override Exchange? CommandFor(ReadOnlySpan<Target> targets) =>
        targets is [var target] ? Frame(ModbusPdu.WriteCoil(target.Point.Index, target.Value.IsOn)) : null;

    internal override Exchange ToggleCommandFor(Point output) =>
        Frame(ModbusPdu.WriteCoil(output.Index, CoilCommand.Toggle));

    // The first digit is 1 for inputs alone, 2 for outputs alone, 3 for both and 9 for a custom build.
    [GeneratedRegex(@"^(?<name>SPD(1(?=.0)|2(?=0)|3|9)(?!00)(?<inputs>[0-8])(?<relays>[0-8])[0-8])(-[A-Z0-9-]+)?\z")]
    private static partial Regex ModelCode();

    private ModbusField[] Settings(ModuleModel model)
    {
        var line = new LineSpecs(model, Options);
        ModbusField Coded(SettingSpec spec, int register, Codes codes) => SettingField(
            spec with
            {
                Command = value => Frame(ModbusPdu.WriteRegister(register, (ushort)codes.CodeOf(value.Number))),
            },
            register,
            1,
            data => codes.ValueOf(data.Register));

        return
        [
            Coded(line.Address, AddressRegister, new Codes(Enumerable.Range(0, 256))),
            Coded(line.BaudRate, AddressRegister + 1, new Codes(model.BaudRates)),
            Coded(line.Parity, AddressRegister + 2, new Codes(Parities.Select(parity => (int)parity))),
            Coded(
                line.StopBits with
                {
                    Description = "The stop bits: 1 or 2. It reads 0 for half a bit, which a computer cannot send.",
                },
                AddressRegister + 3,
                new Codes([1, 0, 2])),
            SettingField(new("DeviceNumber", PointType.UInt32, "The device number."), 0x56, 2, data =>
                BinaryPrimitives.ReadUInt32BigEndian(data.Registers)),
            SettingField(
                new("Firmware", PointType.UInt16, "The version of the firmware."), 0x58, 1, data => data.Register),
            SettingField(
                new("Category", PointType.UInt16, "The vendor's device category."), 0x59, 1, data => data.Register),
        ];
    }
}
