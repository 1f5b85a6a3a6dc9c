using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Tests.Support;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests;

public sealed class ListeningTests : PlantTest
{
    private const string Config = """
        buses:
          - { name: L, port: COM3, mode: listen, modules: [
              { name: M, model: modbus, address: 1, tags: [{ group: G, table: holding, writable: true, tags: [
                { name: A, offset: 0, type: uint32 }, { name: B, offset: 10, type: uint32 },
                { name: C, offset: 20 }] }] },
              { name: W, model: WJ70, address: 2 }] }
        """;

    private readonly Queue<byte[]> pieces = new();

    protected override PortSource Source => new("tap", _ => new Tap(this));

    [Fact]
    public async Task What_is_read_is_served_and_lapses_by_its_period_and_nothing_can_be_sent()
    {
        Start(Config);
        for (var round = 0; round < 4; round++)
        {
            Hear(
                [
                    .. Read(0), .. Reply(7), .. "$026\r!050300\r"u8, .. Rtu(1, 6, 0, 20, 0, 9),
                    .. Rtu(1, 6, 0, 20, 0, 9),
                ]);
            Run(TimeSpan.FromSeconds(10));
        }

        Assert.Equal(("7", "5", "3"), (Show("L.M.G.A"), Show("L.W.DO.All"), Show("L.W.DI.All")));
        Assert.EndsWith("Bad_WaitingForInitialData", Show("L.M.G.C"));
        Assert.Equal(Status.BadNotWritable, await WriteAsync("L.W.DO.DO0", true));
        var output = TypedValue.OfInteger(PointType.Byte, 0);
        Assert.Equal(
            Status.BadNotWritable, await Plant.Gate.CallAsync(Find<PlantCommand>("L.W.DO.Toggle"), [output], Operator));

        Run(TimeSpan.FromSeconds(14));
        Assert.StartsWith("7 Uncertain", Show("L.M.G.A"));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 10)]
    [InlineData(3, 40)]
    public void However_the_stream_is_cut_and_spoilt_no_value_is_anothers_and_on_a_clean_one_none_is_lost(
        int seed, int faults)
    {
        Start(Config);
        var (random, stream) = (new Random(seed), new List<byte>());
        var samples = new SampleLog(Plant.Tree.Points.Where(point => point.Name is "A" or "B"));

        byte[] late = [];
        for (var i = 0; i < 20_000; i++)
        {
            var (request, reply) = (Read(i % 2 * 10), Reply(i));
            var fault = random.Next(10_000) < faults ? random.Next(5) : -1;
            request[random.Next(request.Length)] ^= (byte)(fault == 0 ? 0x10 : 0);
            stream.AddRange(
                [
                    .. request[(fault == 1 ? 5 : 0)..],
                    .. late,
                    .. fault switch { 2 => reply[..4], 3 or 4 => [], _ => reply },
                ]);
            stream.AddRange(new byte[random.Next(2)]);
            late = fault == 4 ? reply : [];
        }

        for (var start = 0; start < stream.Count; start += pieces.Last().Length)
        {
            Hear([.. stream.Slice(start, Math.Min(random.Next(1, 60), stream.Count - start))]);
        }

        Run(TimeSpan.FromSeconds(300));
        var good = samples.Select(sample => sample.Split(' ')).Where(words => words[2] == "Good").ToList();
        Assert.All(good, words => Assert.Equal(words[0][^1] == 'A' ? 0 : 1, words[1][^1] % 2));
        Assert.InRange(good.Count, faults == 0 ? 20_000 : 10_000, 20_000);
    }

    [Fact]
    public void The_late_reply_to_a_garbled_request_is_not_the_next_ones()
    {
        Start(Config);

        Hear([.. Read(0)[..7], 0x55, .. Read(10), .. Reply(7)]);
        Run(TimeSpan.FromSeconds(3));
        Assert.EndsWith("Bad_WaitingForInitialData", Show("L.M.G.B"));

        Hear([.. Read(10), .. Reply(8)]);
        Run(TimeSpan.FromSeconds(1));
        Assert.Equal("8", Show("L.M.G.B"));
    }

    [Theory]
    [InlineData("A B a A b")]
    [InlineData("A B a A b B a A b")]
    [InlineData("A working B a b")]
    [InlineData("A gateway B a b")]
    [InlineData("C A refusal B a b")]
    [InlineData("C A C c B a")]
    public void A_reply_that_is_late_or_follows_an_exception_is_not_anothers(string frames)
    {
        Start(Config);

        Hear([.. frames.Split(' ').SelectMany(Frame)]);
        Run(TimeSpan.FromSeconds(1));

        Assert.All([Show("L.M.G.A"), Show("L.M.G.B")], shown => Assert.EndsWith("Bad_WaitingForInitialData", shown));
    }

    [Theory]
    [InlineData("A a B b A a! B b2")]
    [InlineData("A a B b C! B b2")]
    public void A_garbled_frame_that_is_recognised_costs_no_other_value(string frames)
    {
        Start(Config);

        Hear([.. $"C c {frames}".Split(' ').SelectMany(Frame)]);
        Run(TimeSpan.FromSeconds(1));

        Assert.Equal("22", Show("L.M.G.B"));
    }

    [Fact]
    public void A_request_to_a_dead_device_is_no_reply_though_it_could_pass_for_one()
    {
        Start(Config);

        Hear(Read(0));
        Run(TimeSpan.FromSeconds(0.2));
        Hear([.. Rtu(1, 3, 4, 6, 0, 1), 0]);
        Run(TimeSpan.FromSeconds(1));

        Assert.EndsWith("Bad_WaitingForInitialData", Show("L.M.G.A"));
    }

    [Fact]
    public void Frames_within_the_data_of_another_are_data()
    {
        Start(Config);

        Hear([.. Rtu([2, 3, 18, .. Read(0), .. Reply(666), 0]), .. Read(10), .. Reply(8)]);
        Run(TimeSpan.FromSeconds(1));

        Assert.EndsWith("Bad_WaitingForInitialData", Show("L.M.G.A"));
        Assert.Equal("8", Show("L.M.G.B"));
    }

    private static byte[] Rtu(params byte[] bytes) => RtuFrame.Seal(bytes);

    private static byte[] Read(int offset) => Rtu(1, 3, 0, (byte)offset, 0, 2);

    private static byte[] Reply(int value) => Rtu(1, 3, 4, 0, 0, (byte)(value >> 8), (byte)value);

    /// <summary>A capital asks for that tag, a small letter is its reply, and ! flips a bit.</summary>
    private static byte[] Frame(string name) => name switch
    {
        [.. var whole, '!'] when Frame(whole) is var bytes => [.. bytes[..3], (byte)(bytes[3] ^ 1), .. bytes[4..]],
        "A" => Read(0),
        "B" => Read(10),
        "C" => Rtu(1, 3, 0, 20, 0, 1),
        "a" => Reply(1),
        "b" => Reply(2),
        "b2" => Reply(22),
        "c" => Rtu(1, 3, 2, 0, 3),
        "working" => Rtu(1, 0x83, 0x05),
        "gateway" => Rtu(1, 0x83, 0x0B),
        _ => Rtu(1, 0x83, 0x02),
    };

    private void Hear(byte[] bytes) => pieces.Enqueue(bytes);

    private sealed class Tap(ListeningTests test) : IPort
    {
        public int Read(Span<byte> buffer, TimeSpan timeout)
        {
            var piece = test.pieces.TryDequeue(out var next) ? next : [];
            test.Clock.Advance(piece is [] ? timeout : TimeSpan.FromMilliseconds(20));
            piece.CopyTo(buffer);
            return piece.Length;
        }

        public void Configure(LineSettings settings) => Assert.Fail("It has set the port up again.");

        public void Write(ReadOnlySpan<byte> bytes) => Assert.Fail("It has sent.");

        public void DiscardUnsent() => Assert.Fail("It has something to send.");

        public void Dispose()
        {
        }
    }
}
