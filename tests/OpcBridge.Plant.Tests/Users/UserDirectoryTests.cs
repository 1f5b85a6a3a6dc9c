using OpcBridge.Core.Access;
using OpcBridge.Plant.Access;

namespace OpcBridge.Plant.Tests.Users;

public sealed class UserDirectoryTests : IDisposable
{
    // Format 1, with the password "password" at one iteration. The hash is the well-known test vector for the salt
    // "salt".
    private const string Stored = """
        { "version": 1, "users": [{ "name": "Plc", "role": "Operator",
          "password": { "iterations": 1, "salt": "c2FsdA==",
            "hash": "hn9wzxreAs/zdSWZo6U9xK80x6ZpgVrl1RNVThyM8lI=" } }] }
        """;

    private readonly TemporaryFolder folder = new();
    private readonly RecordingLogger logger = new();

    [Fact]
    public void A_stored_user_logs_in_with_the_password_and_in_any_letter_case()
    {
        folder.Write("users.json", Stored);
        var users = new UserDirectory(folder.Path, logger);

        Assert.Equal(
            ("Plc", Role.Operator),
            users.Authenticate("PLC", "password"u8) is { } account ? (account.Name, account.Role) : default);
        Assert.Null(users.Authenticate("Plc", "Password"u8));
    }

    [Theory]
    [InlineData("{ \"version\": 1, \"users\": [null] }")]
    [InlineData("{ \"version\": 1, \"us")]
    public void A_file_that_turns_bad_changes_nothing_and_is_logged_once(string content)
    {
        folder.Write("users.json", Stored);
        var users = new UserDirectory(folder.Path, logger);
        var account = users.Authenticate("Plc", "password"u8)!;

        folder.Write("users.json", content);

        Assert.Empty(users.FindOutdated([account]).Concat(users.FindOutdated([account])));
        Assert.StartsWith("Error: The users stay as they were.", Assert.Single(logger.Lines));
    }

    public void Dispose() => folder.Dispose();
}
