using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace OpcBridge.History;

/// <summary>A prepared statement that returns no rows, and allocates nothing when it is run.</summary>
/// <remarks>
/// A <see cref="SqliteCommand"/> boxes each argument, finds it by its name and makes a reader for each run. At tens of
/// thousands of rows a second, that garbage has the collector stop every line many times a second.
/// </remarks>
internal sealed class Statement : IDisposable
{
    private readonly sqlite3 database;
    private readonly sqlite3_stmt statement;

    /// <param name="sql">Its parameters are ?1, ?2 and so on.</param>
    public Statement(SqliteConnection connection, string sql)
    {
        database = connection.Handle!;
        Check(raw.sqlite3_prepare_v2(database, sql, out statement));
    }

    public void Bind(int parameter, long? number)
    {
        if (number is null)
        {
            Check(raw.sqlite3_bind_null(statement, parameter));
            return;
        }

        Check(raw.sqlite3_bind_int64(statement, parameter, number.Value));
    }

    /// <param name="blob">Empty for null.</param>
    public void Bind(int parameter, ReadOnlySpan<byte> blob)
    {
        if (blob.IsEmpty)
        {
            Check(raw.sqlite3_bind_null(statement, parameter));
            return;
        }

        Check(raw.sqlite3_bind_blob(statement, parameter, blob));
    }

    public void Run()
    {
        try
        {
            Check(raw.sqlite3_step(statement));
        }
        finally
        {
            raw.sqlite3_reset(statement);
        }
    }

    public void Dispose() => statement.Dispose();

    private void Check(int result) => SqliteException.ThrowExceptionForRC(result, database);
}
