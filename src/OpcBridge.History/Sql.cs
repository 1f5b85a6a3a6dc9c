using Microsoft.Data.Sqlite;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.History;

/// <summary>How the store's file is opened and queried, and how times and values are kept in it.</summary>
public static class Sql
{
    public const int FormatVersion = 1;

    private const int Corrupt = 11;
    private const int NotADatabase = 26;

    public static string PathIn(string dataFolder) => Path.Combine(dataFolder, "history.db");

    /// <exception cref="InvalidDataException">The store is from a newer release.</exception>
    public static SqliteConnection Open(string path, SqliteOpenMode mode)
    {
        var connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 2 }
                .ToString());
        try
        {
            connection.Open();
            return connection.Number("PRAGMA user_version") is var version && version > FormatVersion
                ? throw new InvalidDataException(
                    $"{path} is in format {version}, and this OpcBridge reads up to {FormatVersion}. "
                        + "Upgrade OpcBridge.")
                : connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    public static bool IsDamage(this Exception failure) =>
        failure is SqliteException { SqliteErrorCode: Corrupt or NotADatabase } or FormatException;

    /// <param name="arguments">The values of $0, $1 and so on.</param>
    public static SqliteCommand Command(
        this SqliteConnection connection, string sql, params ReadOnlySpan<object?> arguments)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var i = 0; i < arguments.Length; i++)
        {
            command.Parameters.AddWithValue($"${i}", arguments[i] ?? DBNull.Value);
        }

        return command;
    }

    /// <summary>Runs a command again, with other arguments.</summary>
    public static int Run(this SqliteCommand command, params ReadOnlySpan<object?> arguments)
    {
        for (var i = 0; i < arguments.Length; i++)
        {
            command.Parameters[i].Value = arguments[i] ?? DBNull.Value;
        }

        return command.ExecuteNonQuery();
    }

    public static int Run(this SqliteConnection connection, string sql, params ReadOnlySpan<object?> arguments)
    {
        using var command = connection.Command(sql, arguments);
        return command.ExecuteNonQuery();
    }

    /// <summary>The first column of the first row, or 0 if there is none.</summary>
    public static long Number(this SqliteConnection connection, string sql, params ReadOnlySpan<object?> arguments)
    {
        using var command = connection.Command(sql, arguments);
        return command.ExecuteScalar() as long? ?? 0;
    }

    public static IEnumerable<T> Rows<T>(
        this SqliteConnection connection, Func<SqliteDataReader, T> read, string sql, params object?[] arguments)
    {
        using var command = connection.Command(sql, arguments);
        using var reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return read(reader);
        }
    }

    /// <summary>Steps of 100 ns since 1970, in UTC.</summary>
    public static long Stored(this DateTime time) => (time - DateTime.UnixEpoch).Ticks;

    public static DateTime GetTime(this SqliteDataReader row, int column) =>
        DateTime.UnixEpoch.AddTicks(row.GetInt64(column));

    /// <summary>From the columns time, value and status, the first of which is given.</summary>
    public static Sample GetChange(this SqliteDataReader row, int first) => new(
        row.IsDBNull(first + 1) ? default : ValueCodec.Decode(row.GetFieldValue<byte[]>(first + 1)),
        (Status)row.GetInt64(first + 2),
        row.GetTime(first));
}
