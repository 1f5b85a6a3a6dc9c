using Microsoft.Extensions.Logging;
using OpcBridge.Core.Access;
using OpcBridge.Core.Files;
using OpcBridge.Plant.Logging;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Access;

/// <summary>The users of the data folder, as they are now.</summary>
public sealed class UserDirectory : IUserDirectory
{
    private readonly Lock gate = new();
    private readonly StoredFile<UserFile> file;
    private readonly ILogger logger;
    private FileVersion fingerprint;
    private IReadOnlyList<User> users;
    private bool isOutOfReach;

    /// <exception cref="InvalidDataException">
    /// The file is unfit. If it becomes so later, the users stay as they were.
    /// </exception>
    public UserDirectory(string dataFolder, ILogger logger)
    {
        (file, this.logger) = (UserFile.In(dataFolder), logger);
        (fingerprint, users) = (file.Fingerprint, Read());
    }

    public bool IsEmpty => Current().Count == 0;

    public Account? Authenticate(string name, ReadOnlySpan<byte> password)
    {
        var user = Current().FirstOrDefault(user => user.IsNamed(name) && user.Role != Role.None);
        return (user?.Password ?? PasswordHash.Decoy).Matches(password) ? user?.ToAccount() : null;
    }

    public IReadOnlyCollection<Account> FindOutdated(IEnumerable<Account> accounts) =>
        [.. accounts.Except(Current().Select(user => user.ToAccount()))];

    private IReadOnlyList<User> Read()
    {
        var read = Path.Exists(file.Path) ? file.Read()?.Users ?? [] : [];
        return read.All(user =>
            user is { Password.Iterations: > 0 } && Enum.IsDefined(user.Role) && !user.IsNamed(Caller.Anonymous))
            ? read
            : throw new InvalidDataException(
                $"{file.Path} is damaged (it holds a user that cannot be). Restore it from a backup, or move it away.");
    }

    private IReadOnlyList<User> Current()
    {
        lock (gate)
        {
            try
            {
                if (file.Fingerprint is var now && (now != fingerprint || isOutOfReach))
                {
                    fingerprint = now;
                    (users, isOutOfReach) = (Read(), false);
                }
            }
            catch (InvalidDataException e)
            {
                // What kept the file from opening can pass without a change of its fingerprint, so it is tried until it
                // opens.
                var wasOutOfReach = isOutOfReach;
                isOutOfReach = e.InnerException is IOException or UnauthorizedAccessException;
                if (!(wasOutOfReach && isOutOfReach))
                {
                    logger.UsersUnreadable(e.Message);
                }
            }

            return users;
        }
    }
}
