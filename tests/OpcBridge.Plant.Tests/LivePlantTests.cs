using OpcBridge.Core.Access;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Tests.Support;
using OpcBridge.Simulation.Modules;

namespace OpcBridge.Plant.Tests;

public sealed class LivePlantTests : PlantTest
{
    private const string Relay = "Line1.M.DO.DO1";

    private readonly SimulatedSpd3 module;

    public LivePlantTests()
    {
        module = Wire.Add(new SimulatedSpd3(Placement.Factory, 8, 4));
        Start(SampleConfig.With());
    }

    [Fact]
    public void A_subscriber_gets_the_present_sample_and_then_each_change()
    {
        var seen = new SampleLog();
        Find<PlantPoint>("Line1.M.DI.DI2").Subscribe(seen);

        module.Inputs = 0b10;
        Run(TimeSpan.FromSeconds(1));
        module.PowerOff();
        Run(TimeSpan.FromSeconds(60));

        Assert.Equal(
            ["false Good", "true Good", "true Uncertain_NoCommunicationLastUsableValue", "null Bad_NoCommunication"],
            seen.Select(line => line.Replace("Line1.M.DI.DI2 ", "")));
    }

    [Fact]
    public async Task A_write_and_a_call_move_outputs_and_are_audited()
    {
        var toggle = Find<PlantCommand>("Line1.M.DO.Toggle");

        var written = await Finish(WriteAsync(Relay, true));
        var called = await Finish(Plant.Gate.CallAsync(toggle, [TypedValue.OfInteger(PointType.Byte, 3)], Operator));

        Assert.Equal((Status.Good, Status.Good, 0b101), (written, called, module.Outputs));
        Assert.Equal(
            ["Write ann 127.0.0.1 ns=2;s=Line1.M.DO.DO1 false>true", "Call ann 127.0.0.1 ns=2;s=Line1.M.DO.Toggle >3"],
            Store.Trail.Select(r => $"{r.Kind} {r.User} {r.Client} {r.Node} {r.OldValue}>{r.NewValue}"));
    }

    [Fact]
    public async Task The_gate_refuses_by_itself_what_no_face_may_do()
    {
        var (viewer, toggle) = (Operator with { Role = Role.Viewer }, Find<PlantCommand>("Line1.M.DO.Toggle"));

        var results = await Finish(Task.WhenAll(
            WriteAsync(Relay, true, viewer),
            WriteAsync("Line1.M.Config.Address", TypedValue.OfInteger(PointType.UInt16, 2)),
            Plant.Gate.CallAsync(toggle, [TypedValue.OfInteger(PointType.Byte, 1)], viewer),
            WriteAsync("Line1.M.DI.DI1", true),
            WriteAsync(Relay, 1),
            WriteAsync(Relay, TypedValue.OfArray(PointType.Boolean, [true])),
            WriteAsync("Line1.M.DO.All", TypedValue.OfInteger(PointType.Byte, 0x10)),
            Plant.Gate.CallAsync(toggle, [], Operator)));

        Assert.Equal(
            "Bad_UserAccessDenied Bad_UserAccessDenied Bad_UserAccessDenied Bad_NotWritable Bad_TypeMismatch "
            + "Bad_TypeMismatch "
                + "Bad_OutOfRange Bad_ArgumentsMissing",
            string.Join(' ', results.Select(result => result.Name())));
        Assert.Equal((0, 8), (module.Outputs, Store.Trail.Count));
    }

    [Fact]
    public async Task The_old_value_of_a_write_that_waited_is_that_of_the_write_before_it()
    {
        var relay = Find<PlantPoint>(Relay);

        await Finish(Plant.Gate.WriteAsync([new(relay, true), new(relay, false)], Operator));

        Assert.Equal(["false>true", "true>false"], Store.Trail.Select(r => $"{r.OldValue}>{r.NewValue}"));
    }

    [Fact]
    public async Task Refusals_are_summed_up_and_cost_no_write_its_record()
    {
        await Task.WhenAll(Enumerable.Range(0, 1000).Select(_ => WriteAsync(Relay, 1)));
        await Finish(WriteAsync(Relay, true));
        Run(TimeSpan.FromMinutes(1));

        Assert.Equal(
            [
                "Write Bad_TypeMismatch  20",
                "Write Good  1",
                "Refusal Bad_TypeMismatch 980 more of the kind Write within a minute, summed up 1",
            ],
            Store.Trail.CountBy(r => $"{r.Kind} {r.Result.Name()} {r.Detail}")
                .Select(kind => $"{kind.Key} {kind.Value}"));
    }

    [Fact]
    public void Changes_reach_the_feed_without_allocating()
    {
        var point = Find<PlantPoint>("Line1.M.DI.DI1");
        var counter = new SampleCounter();
        point.Subscribe(counter);
        point.Binding.Publish(new Sample(true, Status.Good, DateTime.UnixEpoch));
        var before = GC.GetAllocatedBytesForCurrentThread();

        point.Binding.Publish(new Sample(false, Status.Good, DateTime.UnixEpoch));

        Assert.Equal((0L, 3), (GC.GetAllocatedBytesForCurrentThread() - before, counter.Count));
    }

    private sealed class SampleCounter : ISampleSubscriber
    {
        public int Count { get; private set; }

        public void OnSample(PlantPoint point, in Sample sample) => Count++;
    }
}
