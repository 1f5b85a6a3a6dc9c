using System.Text;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Timing;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Ascii;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Settings;

namespace OpcBridge.Devices.Models.Wj70;

/// <summary>A WJ70 in its factory protocol, in which one command reads inputs and relays.</summary>
internal sealed class Wj70AsciiDriver : ModuleDriver
{
    private readonly BitBank relays;

    public Wj70AsciiDriver(ModuleModel model, Station station, ModuleOptions options)
        : base(station, options)
    {
        (var inputs, relays) = (Wj70Model.Inputs(station), Wj70Model.Relays(station));
        var line = new LineSpecs(model, options);
        var powerOn = Wj70Model.PowerOnOutputs with
        {
            IsWriteOnly = true,
            Command = value => Set($"FF{(int)value.Number:X2}", "set the power-on state"),
        };
        ModuleSetting[] unread = options.HasSettings
            ? [.. Wj70Model.UnreadSettings(line, Protocol.Ascii).Append(powerOn).Select(Setting)]
            : [];
        var state = new DelegatePoll(
            this,
            address => Ask($"${address:X2}6", "!0x0x00", "read relays and inputs"),
            Durations.Min(options.InputInterval, options.OutputInterval),
            [inputs, relays, .. unread],
            (data, at) =>
            {
                relays.Set(AsciiExchange.HexByte(data), at);
                inputs.Set(AsciiExchange.HexByte(data[2..]), at);
                foreach (var setting in unread)
                {
                    setting.ShowUnread(at);
                }
            });
        ModulePoll[] polls = options.HasSettings ? [state, SettingsPoll(line), NamePoll()] : [state];
        Groups = [inputs, relays, .. polls.Skip(1).SelectMany(poll => poll.Groups), .. unread];
        SetPolls(polls);
        SetSyncReads([new ModuleSyncRead(this, Ping, isDocumented: options.HasSettings)]);
    }

    public override IReadOnlyList<PointGroup> Groups { get; }

    internal override Exchange? CommandFor(ReadOnlySpan<Target> targets) => BitPattern.Of(targets, relays) switch
    {
        { Count: 1 } one =>
            Set($"1{one.First}0{one.Bits >> one.First}", $"set relay {one.First} {(one.Bits != 0 ? "on" : "off")}"),
        { Count: Wj70Model.Channels } all => Set($"00{all.Bits:X2}", "set all relays"),
        _ => null,
    };

    internal override Exchange Ping(byte address) => Wj70Setup.Read(address, Options.Checksum);

    private ModuleSetting Setting(SettingSpec spec) => new(this, spec);

    private AsciiExchange Ask(string command, string reply, string meaning) =>
        new(command, reply, Options.Checksum, Effect.Reads, meaning);

    private AsciiExchange Set(string data, string meaning) =>
        new($"#{Address:X2}{data}", ">", Options.Checksum, Effect.Sets, meaning);

    private Exchange Readdress(TypedValue value) =>
        Wj70Setup.Write(
            Address, Options.Checksum, ((byte)value.Number, Tracker.Current.Line.BaudRate, Options.Checksum));

    private DelegatePoll SettingsPoll(LineSpecs line)
    {
        var address = Setting(line.Address with { Infer = LineSpecs.AddressAt, Command = Readdress });
        var baudRate = Setting(Wj70Model.NeedingInit(line.BaudRate));
        var checksum = Setting(
            Wj70Model.NeedingInit(new("Checksum", PointType.Boolean, "Whether commands and replies carry a checksum.")
            {
                Allows = _ => true,
            }));
        return new DelegatePoll(this, Ping, Poll.OnDemand, [address, baudRate, checksum], (data, at) =>
        {
            address.ShowUnread(at);
            baudRate.Show(Wj70Setup.BaudRateIn(data), at);
            checksum.Point.Set(Wj70Setup.ChecksumIn(data), at);
        });
    }

    private DelegatePoll NamePoll()
    {
        var name = Setting(Wj70Model.Name);
        return new DelegatePoll(
            this,
            address => Ask($"${address:X2}M", $"!{address:X2}WJxx", "read the name"),
            Poll.OnDemand,
            [name],
            (data, at) => name.Point.Set(TypedValue.OfText(Encoding.ASCII.GetString(data[2..])), at));
    }
}
