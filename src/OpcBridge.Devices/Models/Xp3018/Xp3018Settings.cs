using System.Buffers.Binary;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Modbus;
using OpcBridge.Devices.Moving;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.RegisterMaps;
using OpcBridge.Devices.Settings;

namespace OpcBridge.Devices.Models.Xp3018;

/// <summary>The XP3018's parameters, each a float behind a password.</summary>
internal sealed class Xp3018Settings
{
    public const int FirstOutputType = 0x0A;

    /// <summary>The parameters of the baud rate and the parity follow it.</summary>
    public const int AddressParameter = 0x20;

    public const int StopBitsParameter = 0x24;

    private const int PasswordParameter = 0x01;
    private const int ResetParameter = 0x1FF3;
    private const int Registers = Xp3018Driver.RegistersPerParameter;
    private const float SettingsPassword = 1111;
    private const float ResetPassword = 2027;

    private static readonly ModbusPdu ReadPassword =
        ModbusPdu.Read(ModbusTable.Holding, PasswordParameter * Registers, Registers) with
        {
            IsSecret = true,
            Meaning = "see whether the settings are locked",
        };

    private readonly Xp3018Driver driver;

    public Xp3018Settings(Xp3018Driver driver, ModuleModel model)
    {
        this.driver = driver;
        var line = new LineSpecs(model, driver.Options);
        var delay = new SettingSpec(
            "ReplyDelay",
            PointType.Int16,
            "The delay before a reply, from -2 to 127. The manual gives no unit; the factory's is -1.")
        {
            Scale = new Scale(-2, 127),
            Allows = value => value is >= -2 and <= 127,
        };
        Fields =
        [
            Parameter(line.Address, AddressParameter, new Codes(Enumerable.Range(0, 256))),
            Parameter(line.BaudRate, AddressParameter + 1, new Codes(model.BaudRates)),
            Parameter(line.Parity, AddressParameter + 2, new Codes([0, 1, 2])),
            Parameter(line.StopBits, StopBitsParameter, new Codes([1, 2], first: 1)),
            Parameter(delay, 0x25, new Codes(Enumerable.Range(-2, 130), first: -2)),
            driver.SettingField(
                new("Version", PointType.Float, "The version of the module."), 0x1FF5 * Registers, Registers, FloatOf),
        ];
    }

    public IReadOnlyList<ModbusField> Fields { get; }

    public ModbusField OutputType(int slot, Xp3018Signals signals)
    {
        var suitable = string.Join(", ", signals.Types.Order().Select(type => Xp3018Signals.TypeNames[type]));
        var spec = new SettingSpec(
            $"AO{slot}Type", PointType.UInt32, $"The signal of analog output {slot}. This hardware takes {suitable}.")
        {
            States = Xp3018Signals.TypeNames,
            Allows = value => signals.Types.Any(type => type == value),
        };
        return Parameter(
            spec, FirstOutputType + slot - 1, new Codes(Enumerable.Range(0, Xp3018Signals.TypeNames.Count)));
    }

    /// <summary>
    /// Locks a module that comes online unlocked, as after a fault or a kill in the middle of a write.
    /// </summary>
    public ModulePoll LockPoll() => new PasswordPoll(this, driver);

    /// <summary>
    /// It is confirmed only if the module moves at once, since the manual does not give every value that it restores.
    /// </summary>
    public async Task<WriteOutcome> FactoryResetAsync(CancellationToken withdraw)
    {
        var reset = new ModuleSetting(driver, new SettingSpec("FactoryReset", PointType.Boolean, "")
        {
            IsWriteOnly = true,
            Password = PasswordOf(ResetPassword),
            Command = _ => driver.WriteParameters(ResetParameter, [1]),
            Move = (_, _) => _ => Location.Factory,
        });
        var target = new Target(reset.Point, true);
        var job = new MoveJob(driver, reset, target, withdraw);
        return await driver.RunAloneAsync(job, target, withdraw).ConfigureAwait(false);
    }

    private static double? FloatOf(FieldData data) => BinaryPrimitives.ReadSingleBigEndian(data.Registers);

    private Password PasswordOf(float password) => new(
        () => driver.Frame(Xp3018Driver.ParametersPdu(
            PasswordParameter, [password]) with
        { IsSecret = true, Meaning = "unlock the settings" }), Lock);

    private Exchange Lock() => driver.WriteParameters(PasswordParameter, [0]);

    private ModbusField Parameter(SettingSpec spec, int parameter, Codes codes) => driver.SettingField(
        spec with
        {
            Password = PasswordOf(SettingsPassword),
            Command = value => driver.WriteParameters(parameter, [codes.CodeOf(value.Number)]),
        },
        parameter * Registers,
        Registers,
        data => codes.ValueOf(FloatOf(data)!.Value));

    private sealed class PasswordPoll(Xp3018Settings settings, Xp3018Driver driver) : ModulePoll(
        driver, address => driver.Framing.Frame(address, ReadPassword), OnDemand, [])
    {
        protected override void Decode(ReadOnlySpan<byte> data, DateTime at)
        {
            if (BinaryPrimitives.ReadSingleBigEndian(data) is SettingsPassword or ResetPassword)
            {
                driver.Station.FollowUp(new LockJob(settings));
            }
        }
    }

    // If this goes unanswered, the password is read again with all else when the module is next heard.
    private sealed class LockJob(Xp3018Settings settings) : Job
    {
        public override IEnumerable<TimeSpan> Run(StationLink link)
        {
            link.Send(settings.Lock());
            return [];
        }
    }
}
