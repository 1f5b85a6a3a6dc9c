using System.Buffers;
using Microsoft.Data.Sqlite;

namespace OpcBridge.History.Tests;

/// <summary>Release 0.1.0 wrote the store, with a value of each type, and exported the CSV from it.</summary>
public sealed class ReleasedStoreTests : IDisposable
{
    private static readonly string Fixtures = Repository.PathOf("tests/OpcBridge.History.Tests/Version1");

    private readonly TemporaryFolder folder = new();

    public ReleasedStoreTests() => File.Copy(Path.Combine(Fixtures, "history.db"), Sql.PathIn(folder.Path));

    [Fact]
    public void It_opens_whole()
    {
        new Recorder(folder.Path, new() { Age = TimeSpan.FromDays(36_500) }, TimeProvider.System, new RecordingLogger())
            .Dispose();
        using var reader = new HistoryReader(Sql.PathIn(folder.Path));
        using var csv = new StringWriter();

        HistoryCsv.Write(reader.Changes("*", DateTime.MinValue, DateTime.MaxValue), csv);

        Assert.Equal(
            File.ReadAllText(Path.Combine(Fixtures, "changes.csv")).ReplaceLineEndings(),
            $"{csv}".ReplaceLineEndings());
    }

    [Fact]
    public void Each_value_is_still_written_as_it_was()
    {
        using var connection = Sql.Open(Sql.PathIn(folder.Path), SqliteOpenMode.ReadOnly);

        var stored = connection.Rows(
            row => row.GetFieldValue<byte[]>(0), "SELECT value FROM changes WHERE value NOT NULL").ToList();

        Assert.Equal(11, stored.DistinctBy(bytes => bytes[0]).Count());
        Assert.All(stored, bytes =>
        {
            var encoded = new ArrayBufferWriter<byte>();
            ValueCodec.Encode(ValueCodec.Decode(bytes), encoded);
            Assert.Equal(bytes, encoded.WrittenSpan);
        });
    }

    [Theory]
    [InlineData("")]
    [InlineData("0D 00")]
    [InlineData("06 01 02")]
    [InlineData("0C 05 00 00 00 41")]
    [InlineData("81 FF FF FF 7F")]
    public void A_value_that_no_release_wrote_is_damage(string hex) =>
        Assert.True(Assert.Throws<FormatException>(() => ValueCodec.Decode(Convert.FromHexString(hex.Replace(" ", ""))))
            .IsDamage());

    public void Dispose() => folder.Dispose();
}
