using System.Security.Cryptography;

namespace OpcBridge.Plant.Access;

/// <summary>PBKDF2 with HMAC-SHA512. The count is stored, so that it can rise without spoiling old hashes.</summary>
public sealed record PasswordHash(int Iterations, byte[] Salt, byte[] Hash)
{
    public const int ShortestPassword = 8;

    /// <summary>Part 4, 7.40.2.1: longer ones travel in a format that few clients have.</summary>
    public const int LongestPassword = 64;

    private const int DefaultIterations = 210_000;
    private const int Length = 32;

    /// <summary>Matches nothing, and takes as long as any other to say so.</summary>
    public static PasswordHash Decoy { get; } = new(DefaultIterations, new byte[Length], []);

    public static PasswordHash Of(ReadOnlySpan<byte> password)
    {
        var salt = RandomNumberGenerator.GetBytes(Length);
        return new PasswordHash(DefaultIterations, salt, Derive(password, salt, DefaultIterations));
    }

    public bool Matches(ReadOnlySpan<byte> password) =>
        CryptographicOperations.FixedTimeEquals(Derive(password, Salt, Iterations), Hash);

    private static byte[] Derive(ReadOnlySpan<byte> password, byte[] salt, int iterations) =>
        Rfc2898DeriveBytes.Pbkdf2(password, salt, iterations, HashAlgorithmName.SHA512, Length);
}
