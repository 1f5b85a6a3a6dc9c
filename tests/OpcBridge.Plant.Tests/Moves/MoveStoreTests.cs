using Microsoft.Extensions.Logging.Abstractions;
using OpcBridge.Configuration;
using OpcBridge.Devices.Moving;
using OpcBridge.Plant.Sources.Modules.Moves;

namespace OpcBridge.Plant.Tests.Moves;

public class MoveStoreTests
{
    private const string Module = "model: WP8028ADAM, address: 2";

    [Theory]
    [InlineData("model: SPD3840, address: 2", 7)]
    [InlineData("model: WP8028ADAM, address: 7", 2)]
    public async Task An_edit_of_the_address_overrules_a_move_but_a_wrong_model_that_is_undone_does_not(
        string edit, byte foundAt)
    {
        var book = new MoveStore(dataFolder: null, NullLogger.Instance);
        var placed = FileWith(Module).Modules[0];
        await book.SaveAsync(placed, KnownLocations.At(placed.Module.Location with { Address = 7 }));

        book.Assign(FileWith(edit));
        book.Apply();

        book.Assign(FileWith(Module));
        Assert.Equal(foundAt, book.Find(placed).Found.Address);
    }

    private static ModuleDirectory FileWith(string module) => new(SampleConfig.Parse(SampleConfig.With(module)).Buses);
}
