using System.Text.Json.Serialization;
using OpcBridge.Core.Access;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Access;

public sealed record User(string Name, Role Role, PasswordHash Password)
{
    public Account ToAccount() => new(Name, Role, Convert.ToHexString(Password.Salt));

    public bool IsNamed(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);
}

/// <summary>The content of users.json.</summary>
public sealed record UserFile(int Version, IReadOnlyList<User> Users)
{
    public const int FormatVersion = 1;
    public const int UserLimit = 1000;

    public static StoredFile<UserFile> In(string dataFolder) =>
        new(Path.Combine(dataFolder, "users.json"), FormatVersion, UserJson.Default.UserFile, isSecret: true);
}

[JsonSourceGenerationOptions(
    WriteIndented = true,
    UseStringEnumConverter = true,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(UserFile))]
internal sealed partial class UserJson : JsonSerializerContext;
