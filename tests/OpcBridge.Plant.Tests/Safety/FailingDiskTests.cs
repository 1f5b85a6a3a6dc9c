using OpcBridge.Core.Statuses;

namespace OpcBridge.Plant.Tests.Safety;

/// <summary>A pulse that is over must not switch its output off again after a restart.</summary>
public sealed class FailingDiskTests : SafetyTest, IDisposable
{
    private static readonly string Config = SampleConfig.With(Model, "port: 'rtu-tcp://127.0.0.1:4001'");

    private readonly TemporaryFolder folder = new();

    [Fact]
    public async Task On_a_disk_that_takes_no_new_file_the_last_pulse_is_deleted()
    {
        Prerequisite.RequireLinux();
        var data = FolderWithRoomOnlyFor("pulses.json");
        File.Copy(Repository.PathOf("tests/OpcBridge.Plant.Tests/Safety/Version1/pulses.json"), $"{data}/pulses.json");
        Start(Config, data);
        await RunWithDiskAsync(Ms(4000));

        Assert.Equal(Status.Good, await Finish(SetAsync("DO3", true)));
        await StopAsync();
        Start(Config, data);

        Assert.Equal(0b100, Module.Outputs);
    }

    [Fact]
    public async Task While_the_disk_keeps_a_pulse_that_is_over_its_output_is_not_switched_on()
    {
        await StartPulseAndBreakDiskAsync(2000);
        await RunWithDiskAsync(Ms(2000));

        var results = await Finish(Task.WhenAll(
            SetAsync("DO3", true), SetAsync("All", Byte(0b100)), CallAsync("Toggle", Byte(3)), SetAsync("DO1", true)));

        Assert.Equal([.. Enumerable.Repeat(Status.BadResourceUnavailable, 3), Status.Good], results);
        File.Delete(folder.PathOf("data"));
        await Eventually.True(async () => await Finish(SetAsync("DO3", true)) == Status.Good);
    }

    [Fact]
    public async Task A_write_that_cancels_a_pulse_is_not_good_if_the_disk_cannot_be_told()
    {
        await StartPulseAndBreakDiskAsync(60_000);

        Assert.Equal(Status.BadTimeout, await Finish(SetAsync("DO3", true)));
    }

    public void Dispose() => folder.Dispose();

    // Linux takes paths of 4095 bytes. The draft of a new file has a longer name, as a full disk has no room for it.
    private string FolderWithRoomOnlyFor(string file)
    {
        var length = 4095 - file.Length - 1;
        var path = folder.PathOf("data");
        while (length - path.Length > 200)
        {
            path += "/" + new string('d', 100);
        }

        return Directory.CreateDirectory($"{path}/".PadRight(length, 'd')).FullName;
    }

    private async Task StartPulseAndBreakDiskAsync(uint ms)
    {
        Start(Config, folder.PathOf("data"));
        var pulse = CallAsync("Pulse", Byte(3), ms);
        await RunWithDiskAsync(Ms(1000));
        Assert.Equal(Status.Good, await pulse);
        Directory.Delete(folder.PathOf("data"), recursive: true);
        folder.Write("data", "A file in the folder's place can be neither written to nor deleted from.");
    }
}
