using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Analog;
using OpcBridge.Devices.Ascii;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Models.Adam4000;

/// <summary>The ADAM-4017, with one range for its eight inputs, and the 4017+, with one for each.</summary>
internal sealed class AdamInputDriver : AdamAsciiDriver
{
    private const int Channels = 8;
    private const int FormatBits = 0x03;

    /// <summary>By their codes, with the place of the point in their numbers.</summary>
    private static readonly Dictionary<int, (Scale Span, int Point)> Ranges = new()
    {
        [0x07] = (new(4, 20, "mA"), 3),
        [0x08] = (new(-10, 10, "V"), 3),
        [0x09] = (new(-5, 5, "V"), 2),
        [0x0A] = (new(-1, 1, "V"), 2),
        [0x0B] = (new(-500, 500, "mV"), 4),
        [0x0C] = (new(-150, 150, "mV"), 4),
        [0x0D] = (new(-20, 20, "mA"), 3),
    };

    private readonly AnalogInputs inputs;
    private readonly int[] codes = new int[Channels];
    private readonly bool hasRangeEach;
    private int enabled;

    public AdamInputDriver(Station station, ModuleOptions options, bool hasRangeEach)
        : base(station, options, hasRangeEach ? "4017P" : "4017")
    {
        this.hasRangeEach = hasRangeEach;
        Groups = [inputs = new AnalogInputs(station, Channels, firstNumber: 0, Ranges[0x08].Span)];
        var ranges = Enumerable.Range(0, hasRangeEach ? Channels : 0).Select(channel =>
            Setting($"$AA8C{channel}", $"!AAC{channel}Rxx", $"read the range of input {channel}", code =>
                codes[channel] = code));
        var values = Ask("#AA", ">" + string.Concat(Enumerable.Repeat(Number, Channels)), "read the inputs");
        SetPolls(
        [
            .. Setup.Require(
            [
                NamePoll,
                new SetupPoll(this, Ping, CheckFormat, []),
                Setting("$AA6", "!AAxx", "read which inputs are on", mask => enabled = mask),
                .. ranges,
            ]),
            new DelegatePoll(this, values, options.InputInterval, [inputs], Show),
        ]);
    }

    public override IReadOnlyList<PointGroup> Groups { get; }

    internal override Exchange? CommandFor(ReadOnlySpan<Target> targets) => null;

    private SetupPoll Setting(string command, string reply, string meaning, Action<int> take) => new(
        this,
        Ask(command, reply, meaning),
        (data, _) =>
        {
            take(AsciiExchange.HexByte(data[^2..]));
            return null;
        },
        []);

    private string? CheckFormat(ReadOnlySpan<byte> settings, DateTime at)
    {
        codes.AsSpan(0, hasRangeEach ? 0 : Channels).Fill(AsciiExchange.HexByte(settings[2..]));
        return (AsciiExchange.HexByte(settings[6..]) & FormatBits) == 0
            ? null
            : "It sends percent or hex. Set its data format to engineering units with Advantech's tool.";
    }

    private void Show(ReadOnlySpan<byte> data, DateTime at)
    {
        for (var channel = 0; channel < Channels; channel++)
        {
            var (span, point) = (enabled >> channel & 1) != 0 ? Ranges.GetValueOrDefault(codes[channel]) : default;
            inputs.Set(channel, span, ParseNumber(data.Slice(channel * Number.Length, Number.Length), point), at);
        }
    }
}
