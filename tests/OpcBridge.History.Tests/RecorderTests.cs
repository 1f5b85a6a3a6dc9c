using Microsoft.Data.Sqlite;
using OpcBridge.Configuration;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.History.Tests;

public sealed class RecorderTests : RecorderTest
{
    [Fact]
    public void Changes_are_read_both_ways_and_a_stop_leaves_a_gap()
    {
        Run();
        Feed("0 1 ? 1");
        Input.End(Start.AddSeconds(9));
        Run();

        Assert.Equal(
            "1:false 2:true 3:true(Uncertain_NoCommunicationLastUsableValue) 4:true 9:null(Bad_DataLost)", Read());
        Assert.Equal("2:true 1:false", Read(new StorePosition(Start.AddSeconds(3), 0), forwards: false));
    }

    [Fact]
    public void After_a_kill_the_gap_starts_when_the_bridge_was_last_known_to_be_recording()
    {
        Run();
        Feed("1");
        Time.Advance(TimeSpan.FromSeconds(6));
        Running!.Attempt();
        var killed = Folder.PathOf("killed");
        Directory.CreateDirectory(killed);
        Array.ForEach(
            ["history.db", "history.db-wal"], name => File.Copy(Path.Combine(Data, name), Path.Combine(killed, name)));

        Time.Advance(TimeSpan.FromHours(1));
        Run(data: killed);

        Assert.Equal("1:true 7:null(Bad_DataLost)", Read());
    }

    [Fact]
    public void Edges_survive_a_restart_and_neither_that_nor_an_outage_makes_one()
    {
        Run();
        Feed("1 0 1 0 ? 1 0 1 0");
        Run();
        Assert.Equal(2u, Count);

        Feed("1 0 1");
        Assert.Equal(3u, Count);
        Input.SetCount(0, Start);
        Run();
        Assert.Equal(0u, Count);
    }

    [Fact]
    public void A_deadband_counts_from_the_last_recorded_value_and_never_hides_a_status()
    {
        Run(new Recording(KeepsValues: true, Deadband: 1));

        foreach (var (i, value) in new[] { 10, 10.6, 11.2, 11.5 }.Index())
        {
            Input.Add(new Sample(value, i == 3 ? Status.UncertainSubstituteValue : default, Start.AddSeconds(i)));
        }

        Assert.Equal("0:10 2:11.2 3:11.5(Uncertain_SubstituteValue)", Read());
    }

    [Theory]
    [InlineData(100, "1:false 2:true 3:false 4:true 5:false")]
    [InlineData(3, "1:false 2:true 3:false 4:null(Bad_DataLost) 5:false")]
    public void While_the_disk_fails_changes_wait_and_what_finds_no_room_is_a_gap(int backlog, string history)
    {
        Run();
        Input.SetCount(40, Start);
        Running!.Dispose();
        Running = null;
        Directory.Move(Data, Data + "-away");
        File.WriteAllText(Data, "in the folder's way");
        Run(backlog: backlog);
        Feed("0 1 0 1 0");
        Running!.Attempt();
        Assert.Equal((null, false), (Count, Running.Error == ""));

        File.Delete(Data);
        Directory.Move(Data + "-away", Data);
        Running.Attempt();

        Assert.Equal((history, 42u, ""), (Read(), Count, Running.Error));
        Assert.Equal(
            ["Error: History cannot be", "Information: History is being"],
            Logger.Lines.Select(line => string.Join(' ', line.Split(' ')[..4])));
    }

    [Fact]
    public void A_damaged_store_is_set_aside_and_a_new_one_takes_over()
    {
        Directory.CreateDirectory(Data);
        var damage = Folder.Write("data/history.db", new string('x', 5000));
        Run();
        Feed("0 1");

        Assert.Equal(5000, new FileInfo(Assert.Single(Directory.GetFiles(Data, "history.damaged-*.db"))).Length);
        Assert.Equal(("1:false 2:true", "", true), (Read(), Running!.Error, File.Exists(damage)));
    }

    [Fact]
    public void The_gap_of_a_full_backlog_is_in_the_same_commit_as_the_changes_before_it()
    {
        Run(backlog: 2);

        Feed("0 1 0 1 0");

        Assert.Equal("1:false 2:true 3:null(Bad_DataLost)", ReadWithoutATurn());
    }

    [Fact]
    public void A_loss_is_recorded_from_the_last_reply_and_again_when_it_was_noticed()
    {
        Run();
        Feed("1");

        Input.Add(
            new Sample(true, Status.UncertainNoCommunicationLastUsableValue, Start.AddSeconds(9)),
            lastConfirmed: Start.AddSeconds(2));

        Assert.Equal(
            "1:true 2:true(Uncertain_NoCommunicationLastUsableValue) 9:true(Uncertain_NoCommunicationLastUsableValue)",
            Read());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void When_a_clock_that_stepped_back_has_caught_up_the_present_value_has_the_last_word(bool whileStopped)
    {
        Run();
        Time.Advance(TimeSpan.FromSeconds(9));
        Feed("1");
        Time.AdjustTime(Start.AddSeconds(2));
        if (whileStopped)
        {
            Run();
        }

        Feed("0");
        Time.Advance(TimeSpan.FromSeconds(9));
        Running!.Attempt();

        Assert.Equal("3:false 10:true 10:null(Bad_DataLost) 12:false", Read());
    }

    [Fact]
    public void A_small_step_back_of_the_clock_keeps_changes_in_their_order()
    {
        Run();
        Feed("1");

        Input.Add(new Sample(false, default, Start.AddSeconds(0.8)));

        Assert.Equal("1:true 1:false", Read());
    }

    [Fact]
    public void A_store_that_is_deleted_is_begun_again_with_the_present_value_and_count()
    {
        Prerequisite.RequireLinux();
        Run();
        Feed("0 1");

        Array.ForEach(Directory.GetFiles(Data), File.Delete);
        Running!.Attempt();

        Assert.Equal("2:true", Read());
        Assert.Contains("has been deleted", Assert.Single(Logger.Lines));
        Assert.Throws<InvalidDataException>(() => new Recorder(Data, new(), Time, Logger));
        Run();
        Assert.Equal(1u, Count);
    }

    [Fact]
    public void Switching_history_off_keeps_the_limits_that_were_last_given()
    {
        Run(config: new HistoryConfig { Age = TimeSpan.FromDays(365) });
        Feed("0 1 0");
        PassDays(1);

        Run(new Recording(KeepsValues: false), new HistoryConfig { IsOn = false });
        PassDays(100);

        Assert.StartsWith("1:false 2:true 3:false", Read());
    }

    [Fact]
    public void An_export_that_stalls_does_not_hold_up_the_journal()
    {
        Run();
        Feed("0 1");
        using var reader = new HistoryReader(Running!.Path);
        using var rows = reader.Changes("*", DateTime.MinValue, DateTime.MaxValue).GetEnumerator();
        Assert.True(rows.MoveNext());

        Feed("0 1");

        using var connection = Sql.Open(Running.Path, SqliteOpenMode.ReadWrite);
        Assert.Equal(0, connection.Number("PRAGMA wal_checkpoint(TRUNCATE)"));
    }

    [Fact]
    public void A_store_that_is_newer_or_in_use_is_refused_and_left_alone()
    {
        Run();
        Assert.Contains(
            "Another bridge",
            Assert.Throws<InvalidDataException>(() => new Recorder(Data, new(), Time, Logger)).Message);
        using (var connection = Sql.Open(Running!.Path, SqliteOpenMode.ReadWrite))
        {
            connection.Run("PRAGMA user_version = 2");
        }

        Assert.Contains("Upgrade OpcBridge", Assert.Throws<InvalidDataException>(() => Run()).Message);
        Assert.Empty(Directory.GetFiles(Data, "*damaged*"));
    }
}
