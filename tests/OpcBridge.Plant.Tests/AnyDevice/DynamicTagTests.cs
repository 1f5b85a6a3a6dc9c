using OpcBridge.Core.Statuses;
using OpcBridge.Plant.Points;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests.AnyDevice;

public sealed class DynamicTagTests : DeviceTest
{
    private const string Tags = "{ name: A, offset: 0 }, { name: B, offset: 4 }";

    public DynamicTagTests() => Device.Set(Holding, 0, 0x199A, 0x4366, 0x4142, 0x0008, 5);

    [Theory]
    [InlineData("read", "400005", "5")]
    [InlineData("read", "41@float,500", "230.1")]
    [InlineData("read", "400004.3", "true")]
    [InlineData("read", "400003.2L", "BA")]
    [InlineData("read", "H400004[2]@Short", "[8, 5]")]
    [InlineData("{ access: read, firstOffset: 1, firstBit: 1 }", "400003.4", "true")]
    [InlineData("read", "400001@Boolean", null)]
    [InlineData("read", "000001@Word", null)]
    [InlineData("read", "400000", null)]
    [InlineData("read", "4000FF", null)]
    [InlineData("read", "400001.16", null)]
    [InlineData("off", "400001", null)]
    public void An_address_is_a_tag_if_its_type_fits_it(string key, string address, string? shown)
    {
        StartWith(Tags, $"order: CDAB, dynamicTags: {key}");

        var point = Dynamic(address);
        Run(TimeSpan.FromSeconds(0.5));

        Assert.Equal(shown, point?.Current.Value.ToString());
    }

    [Fact]
    public void It_joins_the_merged_read_while_it_is_watched_and_then_goes()
    {
        StartWith(Tags, "pollMs: 100, dynamicTags: read");
        var point = Dynamic("400003")!;
        point.SetWatched(true);
        Run(TimeSpan.FromSeconds(200));
        Requests.Clear();
        Run(TimeSpan.FromSeconds(2));
        Assert.Equal(("010300000005", Status.Good), (Assert.Single(Requests.Distinct())[..12], point.Current.Status));

        point.SetWatched(false);
        Run(TimeSpan.FromSeconds(65));
        Assert.NotSame(point, Dynamic("400003"));
    }

    [Theory]
    [InlineData(MissingAddress.Refuse)]
    [InlineData(MissingAddress.StaySilent)]
    public void One_that_the_device_lacks_disturbs_no_other(MissingAddress habit)
    {
        Device.OnMissingAddress = habit;
        StartWith(Tags, "pollMs: 100, dynamicTags: read");
        var point = Dynamic("400006")!;
        point.SetWatched(true);

        for (var i = 0; i < 4000; i++)
        {
            Run(TimeSpan.FromMilliseconds(20));
            Assert.Equal("5", ValueOf("B"));
        }

        Assert.Equal(Status.BadConfigurationError, point.Current.Status);
    }

    [Theory]
    [InlineData("read", Status.BadNotWritable, 0x4142)]
    [InlineData("write", Status.Good, 7)]
    public async Task It_is_written_only_where_the_file_allows(string key, Status status, int held)
    {
        StartWith(Tags, $"dynamicTags: {key}");

        var results = await Finish(Plant.Gate.WriteAsync([new(Dynamic("400003")!, Word(7))], Operator));

        Assert.Equal((status, held), (results[0], Device.Memory[(Holding, 2)]));
    }

    [Fact]
    public void They_may_come_while_the_gap_that_they_lie_in_is_being_checked()
    {
        Device.Set(Holding, 0, [.. Enumerable.Range(100, 60).Select(value => (ushort)value)]);
        StartWith("{ name: A, offset: 0 }, { name: B, offset: 59 }", "pollMs: 50, dynamicTags: read");
        var (random, points) = (new Random(1), new Dictionary<int, PlantPoint>());

        for (var i = 0; i < 40; i++)
        {
            var offset = random.Next(60);
            (points[offset] = Dynamic($"{400_001 + offset}")!).SetWatched(true);
            Run(TimeSpan.FromMilliseconds(random.Next(200)));
        }

        Run(TimeSpan.FromSeconds(5));
        Assert.All(points, point => Assert.Equal($"{100 + point.Key}", $"{point.Value.Current.Value}"));
    }

    [Fact]
    public void A_thousand_at_once_starve_no_tag_and_are_each_read_alone_only_once()
    {
        Device.Set(Holding, 1000, new int[1000]);
        StartWith(Tags, "pollMs: 500, dynamicTags: read", "port: COM3, baud: 9600");
        var points = Enumerable.Range(401_001, 1000).Select(address => Dynamic($"{address}")!).ToList();
        points.ForEach(point => point.SetWatched(true));
        Requests.Clear();

        for (var i = 0; i < 240; i++)
        {
            Run(TimeSpan.FromSeconds(1));
            Assert.Equal("5", ValueOf("B"));
        }

        Assert.All(points, point => Assert.Equal(Status.Good, point.Current.Status));
        Assert.InRange(Requests.Count(request => request[8..12] == "0001"), 1000, 1100);
    }

    [Fact]
    public void A_device_has_a_limited_number()
    {
        StartWith(Tags, "dynamicTags: read");

        Assert.Equal(2000, Enumerable.Range(400_001, 2100).Count(address => Dynamic($"{address}") is not null));
    }

    private PlantPoint? Dynamic(string address) => Plant.FindDynamic($"Line1.M.{address}");
}
