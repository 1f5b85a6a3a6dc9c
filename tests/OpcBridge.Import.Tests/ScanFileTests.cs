using OpcBridge.Bus.Ports;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Models;
using OpcBridge.Devices.Scanning;
using OpcBridge.Import.Scans;

namespace OpcBridge.Import.Tests;

public class ScanFileTests
{
    private static readonly Finding Press = Found("SPD3840", new CommSettings(1, LineSettings.Default));

    [Fact]
    public void Each_module_is_read_back_from_the_file_as_it_was_found()
    {
        Finding[] findings =
        [
            Found("WJ70", new CommSettings(0, new LineSettings(2400), Dialect.AsciiWithChecksum)),
            Found("WJ70", new CommSettings(3, LineSettings.Default, Dialect.Ascii)),
            Found("WJ70", new CommSettings(3, LineSettings.Default)),
            Found("WP8028ADAM", new CommSettings(4, new LineSettings(19200, Parity.Even))) with
            {
                Timeout = TimeSpan.FromMilliseconds(700),
            },
            Found("XP3018", new CommSettings(255, new LineSettings(230400, Parity.Odd, 2))) with
            {
                Channels = [ChannelKind.DO, ChannelKind.AO],
            },
        ];

        var modules =
            SampleConfig.Parse(ScanFile.Write("COM3", Rs485Mode.Off, findings, ["A remark."])!).Buses.Single().Modules;

        Assert.Equal(
            findings.Select(found =>
                (found.Model!.Name, found.At.Address, found.At.Line, found.At.Protocol, found.At.Checksum)),
            modules.Select(module => (
                module.Model.Name,
                module.Options.Address,
                module.Station.Line,
                module.Options.Protocol,
                module.Options.Checksum)));
        Assert.Equal(700, modules[3].Station.Timeout.TotalMilliseconds);
        Assert.Equal([ChannelKind.DO, ChannelKind.AO], modules[4].Options.Channels!);
    }

    [Fact]
    public void What_cannot_be_served_is_a_comment()
    {
        Finding[] others =
        [
            new(new CommSettings(9, LineSettings.Default), Certainty.UnknownModel),
            new(new CommSettings(7, LineSettings.Default), Certainty.Clash),
        ];

        var text = ScanFile.Write(
            "COM3",
            Rs485Mode.Off,
            [Press, Found("WP8028ADAM", new CommSettings(1, new LineSettings(4800))), .. others],
            [])!;

        Assert.Equal("SPD3840_1", Assert.Single(SampleConfig.Parse(text).Buses.Single().Modules).Name);
        Assert.Contains("# A device of no known model at address 9, 9600 8N1, Modbus.", text);
        Assert.Contains("# A likely address clash at address 7", text);
        Assert.Contains("# Left out: - { name: WP8028ADAM_1, model: WP8028ADAM, address: 1, baud: 4800 }", text);
        Assert.Null(ScanFile.Write("COM3", Rs485Mode.Off, others, []));
    }

    [Theory]
    [InlineData("usb-0:1.2: #3 {a}, [b] &c *d")]
    [InlineData("it's \"quoted\" \\n")]
    [InlineData("Gerät \u2028 \uFEFF \U0001F50C")]
    public void A_port_comes_back_letter_for_letter(string name)
    {
        var port = Path.Combine(Path.GetTempPath(), name);

        Assert.Equal(
            Path.GetFullPath(port),
            SampleConfig.Parse(ScanFile.Write(port, Rs485Mode.Off, [Press], [])!).Buses.Single().Port.Text);
    }

    private static Finding Found(string model, CommSettings place) =>
        new(place, Certainty.Certain, ModelCatalog.Find(model)) { Notes = ["A note: with # and { in it."] };
}
