using OpcBridge.Commands;
using OpcBridge.Failures;

namespace OpcBridge.Tests.Commands;

public class ImportCommandTests
{
    private static string Project =>
        File.ReadAllText(Repository.PathOf("tests/OpcBridge.Import.Tests/project.json"));

    [Fact]
    public async Task The_command_writes_only_what_it_can_read_and_replaces_nothing_unasked()
    {
        using var folder = new TemporaryFolder();
        var (source, result) = (folder.PathOf("p.json"), folder.PathOf("c.yaml"));
        string[] command = ["import", "kepware", source, "--out", result];
        await File.WriteAllBytesAsync(source, System.Text.Encoding.Latin1.GetBytes(Project));

        Assert.Equal((ExitCode.BadInput, false), (await CommandLine.RunAsync(command), File.Exists(result)));
        Assert.Equal(ExitCode.Done, await CommandLine.RunAsync([.. command, "--encoding", "windows-1252"]));
        Assert.Contains("Kühlhaus", await File.ReadAllTextAsync(result));
        Assert.Equal(ExitCode.BadInput, await CommandLine.RunAsync([.. command, "--encoding", "windows-1252"]));
    }
}
