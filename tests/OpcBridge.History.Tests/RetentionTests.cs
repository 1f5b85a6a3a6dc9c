using OpcBridge.Configuration;
using OpcBridge.Core.Auditing;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.History.Tests;

/// <summary>What goes when the store is too old or too large.</summary>
public sealed class RetentionTests : RecorderTest
{
    [Fact]
    public void Old_records_go_but_not_the_last_value_nor_what_a_clock_that_stepped_back_has_stamped()
    {
        Run();
        Feed("0 1 0");
        Running!.Audit(new AuditRecord(Start, AuditKind.Login, "plc", "", "", "", "", default, ""));
        PassDays(1);
        PassDays(28);
        Input.Add(new Sample(true, default, Start.AddYears(-20)));
        Input.Add(new Sample(false, default, Start.AddYears(-20)));
        PassDays(1);
        Assert.StartsWith("-631152000:true -631152000:false 1:false 2:true 3:false ", Read());

        PassDays(2);

        Assert.StartsWith("-631152000:true -631152000:false 3:false 3:null(Bad_DataLost) ", Read());
        using var reader = new HistoryReader(Running.Path);
        Assert.Empty(reader.Audit("*", DateTime.MinValue, DateTime.MaxValue));
    }

    [Theory]
    [InlineData(1 << 20, 1 << 30)]
    [InlineData(1 << 30, 1 << 20)]
    public void The_store_stays_within_its_size_and_its_disk_by_dropping_the_oldest(int size, int disk)
    {
        Run(new Recording(KeepsValues: true), new HistoryConfig { Bytes = size });
        Running!.RoomOnDisk = disk;

        for (var i = 0; i < 120_000; i++)
        {
            Input.Add(new Sample(i, default, Start.AddSeconds(i)));
            if (i % 1000 == 0)
            {
                Running!.Attempt();
            }
        }

        var kept = Read().Split(' ').Select(entry => int.Parse(entry.Split(':')[1], null)).ToList();
        Assert.InRange(kept.Count, 15_000, 60_000);
        Assert.Equal(Enumerable.Range(120_000 - kept.Count, kept.Count), kept);
    }

    [Fact]
    public void A_disk_that_others_fill_for_a_while_costs_little_of_the_history()
    {
        Run(new Recording(KeepsValues: true));
        for (var i = 0; i < 30_000; i++)
        {
            Input.Add(new Sample(i, default, Start.AddSeconds(i)));
            if (i % 300 == 0)
            {
                Running!.Attempt();
            }
        }

        Running!.RoomOnDisk = 0;
        for (var i = 30_000; i < 30_100; i++)
        {
            Input.Add(new Sample(i, default, Start.AddSeconds(i)));
            Running.Attempt();
        }

        Assert.InRange(Read().Split(' ').Length, 26_000, 30_100);
    }

    [Fact]
    public void A_flood_of_audit_records_pushes_out_its_own_kind_and_no_change()
    {
        Run(config: new HistoryConfig { Bytes = 1 << 20 });
        Feed("0 1 0");

        for (var i = 1; i <= 30_000; i++)
        {
            Running!.Audit(
                new AuditRecord(Start, AuditKind.Write, "anonymous", "127.0.0.1", new string(
                    'n', 100), "", $"{i}", Status.BadNotWritable, ""));
            if (i % 500 == 0)
            {
                Running.Attempt();
            }
        }

        Assert.Equal("1:false 2:true 3:false", Read());
        using var reader = new HistoryReader(Running!.Path);
        var kept = reader.Audit("*", DateTime.MinValue, DateTime.MaxValue).ToList();
        Assert.InRange(kept.Count, 3000, 8000);
        Assert.Equal("30000", kept[^1].NewValue);
    }

    [Theory]
    [InlineData(AuditKind.Write, 0x801F_0000)]
    [InlineData(AuditKind.Refusal, 0x8020_0000)]
    [InlineData(AuditKind.Login, 0)]
    public void A_flood_of_refusals_or_logins_costs_no_write_its_record(AuditKind kind, uint result)
    {
        Run(config: new HistoryConfig { Bytes = 1 << 20 });
        var write = new AuditRecord(
            Start, AuditKind.Write, "ann", "127.0.0.1", "ns=2;s=Line1.M.DO.DO1", "false", "true", Status.Good, "");
        Running!.Audit(write);
        Running.Audit(write with { Result = Status.BadTimeout });

        for (var i = 1; i <= 20_000; i++)
        {
            Running.Audit(
                write with { Kind = kind, User = "bob", Result = (Status)result, Detail = new string('d', 100) });
            if (i % 500 == 0)
            {
                Running.Attempt();
            }
        }

        using var reader = new HistoryReader(Running.Path);
        var kept = reader.Audit("*", DateTime.MinValue, DateTime.MaxValue).ToList();
        Assert.Equal((2, true), (kept.Count(record => record.User == "ann"), kept.Count < 10_000));
    }
}
