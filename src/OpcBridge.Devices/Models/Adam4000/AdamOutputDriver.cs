using System.Globalization;
using OpcBridge.Bus.Exchanges;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Analog;
using OpcBridge.Devices.Ascii;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Settings;

namespace OpcBridge.Devices.Models.Adam4000;

/// <summary>The ADAM-4024: four analog outputs, which it takes and gives in V or mA.</summary>
internal sealed class AdamOutputDriver : AdamAsciiDriver
{
    private const int Channels = 4;
    private const int FirstRangeCode = 0x30;
    private const int PointPlace = 3;

    /// <summary>Twelve bits, in percent.</summary>
    private const double Step = 100.0 / 4095;

    private static readonly Scale[] Spans = [new(0, 20, "mA"), new(4, 20, "mA"), new(-10, 10, "V")];

    private readonly Scale?[] spans = new Scale?[Channels];

    public AdamOutputDriver(Station station, ModuleOptions options)
        : base(station, options, "4024")
    {
        var channels = Enumerable.Range(0, Channels).Select(Channel).ToList();
        Groups = [.. channels.SelectMany(channel =>
            channel.Value.Groups.Concat(options.HasSettings ? channel.Range.Groups : []))];
        SetPolls(
            [.. Setup.Require([NamePoll, .. channels.Select(one => one.Range)]), .. channels.Select(one => one.Value)]);
    }

    public override IReadOnlyList<PointGroup> Groups { get; }

    internal override Exchange? CommandFor(ReadOnlySpan<Target> targets)
    {
        if (targets is not [{ Point.Index: var channel, Value.Number: var percent }])
        {
            return null;
        }

        var span = spans[channel] ?? Spans[0];
        var signal = (span.Low + (percent * (span.High - span.Low) / 100)).ToString(
            "+00.000;-00.000", CultureInfo.InvariantCulture);
        return Set($"#AAC{channel}{signal}", "!AA*", $"set output {channel}");
    }

    private (SetupPoll Range, ModulePoll Value) Channel(int channel)
    {
        var output = new AnalogOutput(this, channel, lowest: 0, highest: 100, Step);
        var type = new ModuleSetting(this, new($"AO{channel}Type", PointType.UInt32, $"The signal of output {channel}.")
        {
            States = ["0-20 mA", "4-20 mA", "-10 to 10 V"],
        });
        output.AddSignal(type.Point, Spans, Spans[^1]);
        string? TakeRange(ReadOnlySpan<byte> data, DateTime at)
        {
            var code = data.Length >= 6 ? AsciiExchange.HexByte(data[^2..]) - FirstRangeCode : -1;
            type.Show((spans[channel] = Spans.ElementAtOrDefault(code)) is null ? null : code, at);
            return spans[channel] is null ? $"Its output {channel} has a range that the manual does not have." : null;
        }

        void TakeValue(ReadOnlySpan<byte> data, DateTime at)
        {
            var (signal, span) = (ParseNumber(data[2..], PointPlace) ?? double.NaN, spans[channel]!);
            output.Set((float)((signal - span.Low) * 100 / (span.High - span.Low)), at);
        }

        return (
            new SetupPoll(
                this,
                Ask($"$AA8C{channel}", $"!AAC{channel}*", $"read the range of output {channel}"),
                TakeRange,
                [type]),
            new DelegatePoll(
                this,
                Ask($"$AA6C{channel}", $"!AA{Number}", $"read output {channel}"),
                Options.OutputInterval,
                [output],
                TakeValue));
    }
}
