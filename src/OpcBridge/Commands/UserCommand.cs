using System.CommandLine;
using System.Text;
using OpcBridge.Configuration;
using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;
using OpcBridge.Core.Access;
using OpcBridge.Failures;
using OpcBridge.Plant.Access;
using Spectre.Console;

namespace OpcBridge.Commands;

internal static class UserCommand
{
    public static Command Create()
    {
        var name =
            new Argument<string>("name") { Description = "The name that a client logs in with, in any letter case" };
        var role = new Option<string>("--role")
        {
            Description = "viewer reads, operator also switches outputs, engineer also configures",
            Required = true,
        };
        var replace = new Option<bool>("--replace")
        {
            Description = "Give an existing user a new password and role, which ends their sessions",
        };
        return new Command("user", "Manage who may log in. A running server follows at once.")
        {
            ConfigOption.CommandOnFiles(
                new Command("add", "Add a user. The password comes from a prompt or from standard input.")
                {
                    name,
                    role,
                    replace,
                },
                (parsed, server) => Add(
                    server, parsed.GetRequiredValue(name), parsed.GetRequiredValue(role), parsed.GetValue(replace))),
            ConfigOption.CommandOnFiles(
                new Command("list", "List the users and their roles."), (_, server) => List(server)),
            ConfigOption.CommandOnFiles(
                new Command("remove", "Remove a user, which ends their sessions.") { name },
                (parsed, server) => Remove(server, parsed.GetRequiredValue(name))),
        };
    }

    private static string List(ServerConfig server) =>
        UserFile.In(server.Data).Read()?.Users is [_, ..] users
            ? string.Join(Environment.NewLine, users.Select(user => $"{Setting.NameOf(user.Role),-8}  {user.Name}"))
            : "There are no users yet.";

    private static string Add(ServerConfig server, string name, string roleName, bool replace)
    {
        Role[] roles = [Role.Viewer, Role.Operator, Role.Engineer];
        var role = Array.Find(roles, role => role.ToString().Equals(roleName, StringComparison.OrdinalIgnoreCase));
        Require(
            role != Role.None,
            $"--role cannot be {Mistakes.Quote(roleName)}. {Mistakes.Suggest(roleName, roles.Select(Setting.NameOf))}");
        Require(
            name.Length is > 0 and <= Names.LengthLimit && name == name.Trim()
                && !name.Any(c => c == ':' || char.IsControl(c))
                && !name.Equals(Caller.Anonymous, StringComparison.OrdinalIgnoreCase),
            $"A user's name is one line of at most {Names.LengthLimit} characters with no colon, "
                + $"and is not '{Caller.Anonymous}'.");
        var added = new User(name, role, PasswordHash.Of(ReadPassword()));
        Change(server, users =>
        {
            Require(
                users.RemoveAll(user => user.IsNamed(name)) == 0 || replace,
                $"There is a user {Mistakes.Quote(name)} already. --replace replaces them.");
            Require(users.Count < UserFile.UserLimit, $"There are {UserFile.UserLimit} users, which is the limit.");
            users.Add(added);
        });
        return $"{name} can log in as {Setting.NameOf(role)}.";
    }

    private static string Remove(ServerConfig server, string name)
    {
        Change(server, users =>
            Require(users.RemoveAll(user => user.IsNamed(name)) > 0, $"There is no user {Mistakes.Quote(name)}."));
        return $"Removed {name}.";
    }

    private static void Change(ServerConfig server, Action<List<User>> change)
    {
        var file = UserFile.In(server.Data);
        Directory.CreateDirectory(server.Data);

        // Two commands at once would each write what they read before the other's change, so the second fails here
        // instead.
        using var turn = File.Open(file.Path + ".lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        List<User> users = [.. file.Read()?.Users ?? []];
        change(users);
        file.Write(new UserFile(UserFile.FormatVersion, users));
    }

    private static byte[] ReadPassword()
    {
        using var piped = Console.IsInputRedirected ? new StreamReader(Console.OpenStandardInput()) : null;
        var text = piped is null ? Ask("Password:") : piped.ReadLine() ?? "";
        var password = Encoding.UTF8.GetBytes(text);
        Require(!text.Contains('\uFFFD'), "The password is not UTF-8 text.");
        Require(
            password.Length is >= PasswordHash.ShortestPassword and <= PasswordHash.LongestPassword,
            $"A password has {PasswordHash.ShortestPassword} to {PasswordHash.LongestPassword} bytes, "
                + $"and this one has {password.Length}.");
        Require(piped is not null || Ask("Once more:") == text, "The two passwords differ.");
        return password;

        static string Ask(string question) => AnsiConsole.Prompt(new TextPrompt<string>(question).Secret(mask: null));
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new CommandFailure(ExitCode.BadInput, message);
        }
    }
}
