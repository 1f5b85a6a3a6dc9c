using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.RegisterMaps;
using OpcBridge.Devices.Settings;

namespace OpcBridge.Devices.Models.Wj70;

/// <summary>A WJ70 that has been switched to Modbus, where even its inputs are coils.</summary>
internal sealed class Wj70ModbusDriver : ModbusDriver
{
    public const int FirstInputCoil = 32;
    public const int NameRegister = 210;

    private const int AllRelaysRegister = 0;
    private const int PowerOnRegister = 10;

    private readonly BitBank relays;

    public Wj70ModbusDriver(ModuleModel model, Station station, ModuleOptions options)
        : base(station, options)
    {
        // One read of coils 0-35 gets everything, but the manual does not promise it. If it is refused, the relays get
        // a read of their own, at their own rate.
        relays = Wj70Model.Relays(station);
        var relaysAlone = ModbusField.Of(relays, ModbusTable.Coil, 0, Wj70Model.Channels, options.OutputInterval);
        var inputs = ModbusField.Of(
            Wj70Model.Inputs(station), ModbusTable.Coil, FirstInputCoil, Wj70Model.Channels, options.InputInterval);
        var line = new LineSpecs(model, options);
        SettingSpec[] unread =
        [
            Wj70Model.NeedingInit(line.Address with { Infer = LineSpecs.AddressAt }),
            Wj70Model.NeedingInit(line.BaudRate with { Infer = LineSpecs.BaudRateAt }),
            .. Wj70Model.UnreadSettings(line, Protocol.Modbus),
        ];
        var powerOn = Wj70Model.PowerOnOutputs with
        {
            Command = value => Frame(ModbusPdu.WriteRegister(PowerOnRegister, (ushort)value.Number)),
        };
        var name = new ModuleSetting(this, Wj70Model.Name);
        Declare(
        [
            inputs,
            relaysAlone with
            {
                Interval = Durations.Min(options.InputInterval, options.OutputInterval),
                Fallback = relaysAlone,
            },
            .. unread.Select(spec => UnreadField(spec, inputs)),
            SettingField(powerOn, PowerOnRegister, 1, data => data.Register & relays.Mask),
            new(
                name,
                ModbusTable.Holding,
                new(NameRegister, NameRegister + 1),
                Poll.OnDemand,
                (data, at) => name.Point.Set(TypedValue.OfText($"WJ{data.Register:X}"), at)),
        ]);
    }

    internal override Exchange? CommandFor(ReadOnlySpan<Target> targets) => BitPattern.Of(targets, relays) switch
    {
        { Count: 1 } one => Frame(ModbusPdu.WriteCoil(one.First, one.Bits != 0)),
        { Count: Wj70Model.Channels } all => Frame(ModbusPdu.WriteRegister(AllRelaysRegister, (ushort)all.Bits)),
        _ => null,
    };
}
