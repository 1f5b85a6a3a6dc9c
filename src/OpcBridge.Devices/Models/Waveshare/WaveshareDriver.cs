using System.Buffers.Binary;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Analog;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Planning;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.RegisterMaps;

namespace OpcBridge.Devices.Models.Waveshare;

/// <param name="HighestVolts">The end of its voltage ranges, if it has analog inputs.</param>
internal sealed record WaveshareBoard(int Inputs = 0, int Outputs = 0, int HighestVolts = 0);

internal sealed class WaveshareDriver : ModbusDriver
{
    public const int Channels = 8;
    public const int FirstMode = 0x1000;
    public const int AddressRegister = 0x4000;
    public const int VersionRegister = 0x8000;

    private const int CountsMode = 4;

    private readonly WaveshareBoard board;
    private readonly BitBank outputs;
    private readonly AnalogInputs analog;
    private readonly Scale[] spans;
    private readonly int[] modes = new int[Channels];

    public WaveshareDriver(Station station, WaveshareBoard board, ModuleOptions options)
        : base(station, options)
    {
        var (volts, hasAnalog) = (board.HighestVolts, board.HighestVolts > 0);
        this.board = board;
        spans =
        [
            new(0, volts, "V"), new(volts / 5.0, volts, "V"), new(0, 20, "mA"), new(4, 20, "mA"),
            new(0, 4095, "counts"),
        ];
        var inputs = BitBank.Inputs(station, BitBank.FirstBits(board.Inputs), firstNumber: 1);
        outputs = BitBank.Outputs(station, BitBank.FirstBits(board.Outputs), firstNumber: 1);
        analog = new AnalogInputs(station, hasAnalog ? Channels : 0, firstNumber: 1, spans[2]);
        SetupPoll Read(int register, int count, SetupCheck check) =>
            new(this, ReadOf(ModbusTable.Holding, register, count), check, []);
        OtherPolls = Setup.Require(
        [
            Read(AddressRegister, 1, CheckAddress),
            .. hasAnalog || board.Inputs > 0 ? new[] { Read(FirstMode, Channels, TakeModes) } : [],
        ]);
        Declare(
            ModbusField.Of(inputs, ModbusTable.Discrete, 0, board.Inputs, options.InputInterval),
            ModbusField.Of(outputs, ModbusTable.Coil, 0, board.Outputs, options.OutputInterval),
            new(analog, ModbusTable.Input, new Extent(0, Channels), options.InputInterval, ShowAnalog));
    }

    // The sources disagree on the order in which a large board takes the bytes of function 15, and show it only whole.
    internal override Exchange? CommandFor(ReadOnlySpan<Target> targets) =>
        BitPattern.Of(targets, outputs) is { } pattern
            && (pattern.Count == 1 || (pattern.Count, board.Outputs) == (Channels, Channels))
            ? CoilCommandFor(pattern)
            : null;

    private string? CheckAddress(
        ReadOnlySpan<byte> data, DateTime at) => BinaryPrimitives.ReadUInt16BigEndian(data) == Address
        ? null
        : "It does not keep its address where a Waveshare board does. Check the model and the address.";

    private string? TakeModes(ReadOnlySpan<byte> data, DateTime at)
    {
        for (var channel = 0; channel < Channels; channel++)
        {
            modes[channel] = BinaryPrimitives.ReadUInt16BigEndian(data[(channel * 2)..]);
        }

        if (board.Outputs > 0 && Array.FindIndex(modes, mode => mode != 0) is var tied and >= 0)
        {
            Station.Report(
                $"DO{tied + 1} is set to follow its input, and so moves by itself. "
                    + "For commands alone, set its mode to 0.");
        }

        return null;
    }

    // Voltages come in mV, and currents in µA.
    private void ShowAnalog(FieldData data, DateTime at)
    {
        for (var channel = 0; channel < Channels; channel++)
        {
            var raw = BinaryPrimitives.ReadUInt16BigEndian(data.Registers[(channel * 2)..]);
            analog.Set(
                channel,
                spans.ElementAtOrDefault(modes[channel]),
                modes[channel] == CountsMode ? raw : raw / 1000.0,
                at);
        }
    }
}
