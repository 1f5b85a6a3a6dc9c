using OpcBridge.Bus.Ports;
using OpcBridge.Configuration;
using OpcBridge.Devices.Moving;
using OpcBridge.Plant.Sources.Modules.Moves;

namespace OpcBridge.Plant.Tests.Moves;

/// <summary>A plant is written as "bus port module@address ...; bus ...", and all modules are alike.</summary>
public sealed class MoveIdentityTests : IDisposable
{
    private const string Hosts = """
        buses:
          - name: Yard
            port: modbus-tcp://127.0.0.1
            modules:
              - { name: North, model: WP8028ADAM, address: 1 }
              - { name: South, model: WP8028ADAM, address: 1, port: "modbus-tcp://127.0.0.2" }

        """;

    private readonly TemporaryFolder folder = new();
    private readonly RecordingLogger log = new();

    [Theory]
    [InlineData("A COM1 Renamed@2; B COM2 Oven@2", "7 2")]
    [InlineData("Renamed COM1 Press@2; B COM2 Oven@2", "7 2")]
    [InlineData("Renamed COM1 Other@2; B COM2 Oven@2", "7 2")]
    [InlineData("A COM3 Press@2; B COM2 Oven@2", "7 2")]
    [InlineData("A COM2 Press@2; B COM1 Oven@3", "7 3")]
    [InlineData("A COM2 Press@2; B COM1 Oven@2", "2 2")]
    [InlineData("A COM3 Press@2; B COM1 Oven@2", "2 2")]
    [InlineData("A COM2 Press@7; B COM1 Oven@2", "7 2")]
    [InlineData("A COM2 Other@2; B COM1 Oven@2", "2 2")]
    [InlineData("A COM3 Other@2", "2")]
    [InlineData("A COM1 Press@9 Oven@2", "9 2")]
    public async Task A_move_follows_an_edit_only_where_no_other_module_can_be_meant(string edited, string addresses)
    {
        await MoveAsync(Plant("A COM1 Press@2; B COM2 Oven@2"), "Press", 7);

        Assert.Equal(addresses, await StartAsync(Plant(edited)));
    }

    [Fact]
    public async Task Modules_that_differ_only_in_host_neither_share_nor_overwrite_nor_erase_a_move()
    {
        var plant = Parse(Hosts);

        await MoveAsync(plant, "North", 7);
        Assert.Equal("7 1", await StartAsync(plant));
        await MoveAsync(plant, "South", 8);
        Assert.Equal("7 8", await StartAsync(plant));
        await MoveAsync(plant, "South", 1);
        Assert.Equal("7 1", await StartAsync(plant));
    }

    [Theory]
    [InlineData("A COM2 Press@2; B COM1 Oven@2 Fan@3")]
    [InlineData("A COM1 Fan@2 Press@3; B COM2 Oven@2")]
    public async Task A_swap_that_is_undone_loses_no_move_and_is_warned_of(string swapped)
    {
        var plant = Plant("A COM1 Press@2 Fan@3; B COM2 Oven@2");
        await MoveAsync(plant, "Press", 7);

        await StartAsync(Plant(swapped));

        Assert.Contains("A.Press on COM1 was last heard at address 7, 9600 8N1, but no module", log.Lines[^1]);
        Assert.Equal("7 3 2", await StartAsync(plant));
    }

    [Fact]
    public async Task Renames_are_followed_one_after_another()
    {
        await MoveAsync(Plant("A COM1 Press@2"), "Press", 7);

        await StartAsync(Plant("B COM1 Oven@2"));

        Assert.Equal("7", await StartAsync(Plant("B COM2 Oven@2")));
    }

    [Fact]
    public async Task A_new_module_does_not_inherit_the_move_of_one_that_was_removed()
    {
        await MoveAsync(Plant("A COM1 Press@2 Fan@3"), "Press", 7);

        await StartAsync(Plant("A COM1 Fan@3"));

        Assert.Equal("2 3", await StartAsync(Plant("A COM1 Oven@2 Fan@3")));
    }

    [Fact]
    public async Task Two_moves_that_could_be_of_one_module_are_of_neither()
    {
        await MoveAsync(Plant("A COM1 Press@2; B COM2 Oven@2"), "Press", 7);
        await MoveAsync(Plant("A COM1 Press@2; B COM2 Oven@2"), "Oven", 8);

        Assert.Equal("2", await StartAsync(Plant("A COM2 Press@2")));
    }

    [Fact]
    public async Task A_move_yields_to_another_bus_that_has_its_address_at_the_same_host()
    {
        await MoveAsync(Plant("A modbus-tcp://127.0.0.1 Press@2"), "Press", 7);

        var shared = Plant("A modbus-tcp://127.0.0.1 Press@2; B modbus-tcp://127.0.0.1:502 Oven@7");

        Assert.Equal("2 7", await StartAsync(shared));
    }

    [Fact]
    public async Task Looking_at_an_edited_file_stores_nothing()
    {
        await MoveAsync(Plant("A COM1 Press@2"), "Press", 7);
        var before = File.ReadAllText(folder.PathOf("moves.json"));

        await Open(Plant("B COM1 Oven@2")).Saved;

        Assert.Equal(before, File.ReadAllText(folder.PathOf("moves.json")));
    }

    [Fact]
    public async Task A_file_of_the_first_release_opens_whole()
    {
        File.Copy(
            Repository.PathOf("tests/OpcBridge.Plant.Tests/Moves/Version1/moves.json"), folder.PathOf("moves.json"));
        var plant = Parse(Hosts + """
              - name: Line1
                port: COM3
                stopBits: 1
                modules:
                  - { name: Press, model: SPD3840, address: 1 }
                  - { name: Oven, model: WP8028ADAM, address: 2 }

            """);

        Assert.Equal("1 9 7 2", await StartAsync(plant));
        Assert.Equal("1 9 7 2", await StartAsync(plant));

        var oven = Open(plant).Find(plant.WithPath("Line1.Oven")!);
        Location[] places = [new(2, new LineSettings(9600)), new(2, new LineSettings(19200, Parity.Even))];
        Assert.Equal(places, oven.Places);
        Assert.Equal((places[1], false), (oven.Stored, oven.IsSure));
    }

    public void Dispose() => folder.Dispose();

    private static ModuleDirectory Parse(string buses) =>
        new(SampleConfig.Parse(buses + SampleConfig.Server).Buses);

    private static ModuleDirectory Plant(string buses) => Parse("buses:\n" + string.Concat(
        from bus in buses.Split("; ")
        let words = bus.Split(' ')
        let modules = words[2..].Select(word => $"{{ model: WP8028ADAM, name: {word.Replace("@", ", address: ")} }}")
        select $"  - {{ name: {words[0]}, port: '{words[1]}', modules: [{string.Join(", ", modules)}] }}\n"));

    private MoveStore Open(ModuleDirectory plant)
    {
        var book = new MoveStore(folder.PathOf(""), log);
        book.Assign(plant);
        return book;
    }

    private Task MoveAsync(ModuleDirectory plant, string name, byte address)
    {
        var placed = plant.Modules.Single(one => one.Module.Name == name);
        return Open(plant).SaveAsync(placed, KnownLocations.At(placed.Module.Location with { Address = address }));
    }

    /// <returns>The address at which each module is looked for.</returns>
    private async Task<string> StartAsync(ModuleDirectory plant)
    {
        var book = Open(plant);
        byte[] found = [.. plant.Modules.Select(module => book.Find(module).Found.Address)];
        book.Apply();
        await book.Saved;
        return string.Join(' ', found);
    }
}
