using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules;
using OpcBridge.Simulation.Modules;
using static OpcBridge.Plant.Tests.WholePlant.PlantLayout;

namespace OpcBridge.Plant.Tests.WholePlant;

/// <summary>
/// Watches one simulated device beside its driver, plays its clients, and fails as soon as an invariant does.
/// </summary>
/// <remarks>
/// No Good value that the device did not hold; none older than its bound; no Good write that it did not carry out; no
/// output that moves without a write, twice for one, or too late; and a device that has been healthy is Good.
/// </remarks>
internal abstract class InvariantChecker(Site site, SimulatedModule module)
{
    /// <summary>
    /// A command that has left takes so long at most to wait in a gateway, cross the wire and move a relay.
    /// </summary>
    protected static readonly TimeSpan InFlight = Ms(700);

    private readonly Queue<TrackedWrite> pending = new();
    private readonly List<TrackedWrite> unknown = [];
    private ModuleSource? source;
    private Dictionary<string, PlantItem> items = [];

    public string Name => $"M{module.Placement.Address}";

    /// <summary>Which of two versions of the module the file has. They need different drivers.</summary>
    public bool IsEdited { get; set; }

    /// <summary>The same for a difference that no driver notices.</summary>
    public bool IsRelabelled { get; set; }

    public string Yaml => $"{{ name: {Name}, address: {module.Placement.Address}, holdMs: {(IsEdited ? 4000 : 5000)}, "
        + $"history: {IsRelabelled}, {Keys} }}";

    public ModuleSource Source => source!;

    public Dictionary<Status, long> Outcomes { get; } = [];

    /// <summary>How often the device has been held to being Good.</summary>
    public long HealthyChecks { get; private set; }

    public virtual bool IsWell => module.IsPowered;

    protected Site Site => site;

    protected ModuleDriver Driver => Source.Driver;

    protected TimeSpan Now => site.Clock.Now;

    /// <summary>The points that a healthy device gives.</summary>
    protected Point[] Watched { get; set; } = [];

    /// <summary>The writes that may move an output now, the likeliest first.</summary>
    protected IEnumerable<TrackedWrite> Acting =>
        pending.Take(1).Concat(unknown).Where(order =>
            !(site.Wire.Now - order.StoppedAt > (site.Network is null ? Ms(40) : InFlight)));

    /// <summary>The most time between a device's reply and its arrival.</summary>
    protected TimeSpan Transit => Driver.Station.Settings.Timeout + Ms(50);

    protected abstract string Keys { get; }

    public abstract void MoveInputs();

    public void Attach(ModuleSource next)
    {
        if (next != source)
        {
            site.Faults.OnNewDriver();
            CollectWrites();
            source = next;
            items = site.Plant.Tree.Branches.Single(branch => branch.Source == next).Items.Skip(1)
                .ToDictionary(item => item.Path[(next.Path.Length + 1)..]);
            Watch();
        }
    }

    public virtual void Trouble() => SwitchPower(isOn: false);

    public virtual void Heal() => SwitchPower(isOn: true);

    public void ReadFresh() => _ = Watched[0].Group.RefreshAsync();

    public void Write()
    {
        if (pending.Count > 3)
        {
            return;
        }

        // Some clients give up soon.
        var deadline = site.Faults.IsFaulty && site.Random.Next(5) == 0 ? Ms(site.Random.Next(300)) : (TimeSpan?)null;
        var withdraw = deadline is { } after ? new CancellationTokenSource(after, site.Clock).Token : default;
        var before = Driver.Station.PendingJobs;
        var order = StartWrite(withdraw);
        (order.StoppedAt, order.MustSucceed) = (Now + deadline, site.Faults.IsRecovered);
        if (Driver.Station.PendingJobs > before)
        {
            pending.Enqueue(order);
        }
    }

    public void CollectWrites()
    {
        while (pending.Count > (source?.Driver.Station.PendingJobs ?? 0))
        {
            var order = pending.Dequeue();
            order.Look();
            var outcome = order.Outcome.GetAwaiter().GetResult();
            Outcomes[outcome] = Outcomes.GetValueOrDefault(outcome) + 1;
            var isGood = outcome.IsGood();
            Require(!isGood || order.WasCarriedOut, "a Good write that it did not carry out");
            Require(
                isGood || outcome is Status.BadTimeout or Status.BadDeviceFailure || !order.HasMoved,
                $"carried out a write that is {outcome}");
            Require(
                isGood || !order.MustSucceed || !site.Faults.IsRecovered || order.MayFail,
                $"been healthy, and a write is {outcome}");
            OnAnswered(order, outcome);
            unknown.RemoveAll(old => Now - old.StoppedAt > InFlight);
            if (outcome == Status.BadTimeout)
            {
                order.StoppedAt = order.StoppedAt < Now ? order.StoppedAt : Now;
                unknown.Add(order);
            }
        }

        pending.FirstOrDefault()?.Look();
    }

    /// <summary>A few times a second.</summary>
    public virtual void Check()
    {
        HealthyChecks += site.Faults.IsRecovered ? 1 : 0;
        foreach (var point in Watched)
        {
            CheckAge(point, point.Current);
            var served = ((PlantPoint)items[point.Path]).Current;
            Require(served == point.Current with { Time = served.Time }, "another sample than its driver", point);
            Require(
                point.Current.Status == Status.Good || !site.Faults.IsRecovered,
                "been healthy for the stated time, and is not Good",
                point);
        }
    }

    protected async Task<Status> WriteAsync(Point output, int value, CancellationToken withdraw)
    {
        var write = new WriteOperation((PlantPoint)items[output.Path], ((TypedValue)value).As(output.Type));
        return (await site.Plant.Gate.WriteAsync([write], Controller.Plc, withdraw).ConfigureAwait(false))[0];
    }

    protected Task<Status> CallAsync(string command, int output, CancellationToken withdraw, params TypedValue[] more)
    {
        TypedValue[] arguments = [TypedValue.OfInteger(PointType.Byte, output), .. more];
        return site.Plant.Gate.CallAsync((PlantCommand)items[command], arguments, Controller.Plc, withdraw);
    }

    protected abstract void Watch();

    protected abstract TrackedWrite StartWrite(CancellationToken withdraw);

    /// <summary>How long ago the device last held this value; null if it never did.</summary>
    protected abstract TimeSpan? AgeOf(Point point, double value);

    protected abstract TimeSpan IntervalOf(Point point);

    /// <summary>Holds each new value to what the device has just said, and each old one to its bound.</summary>
    protected Point Follow(string path)
    {
        var (point, before) = (Driver.Points.Single(point => point.Path == path), Sample.Initial);
        point.Changed += sample =>
        {
            CheckAge(point, before);
            Require(
                sample.Status != Status.Good || AgeOf(point, sample.Value.Number) <= Transit,
                "a Good value that it does not hold",
                point);
            before = sample;
        };
        return point;
    }

    protected void Require(bool holds, string fault, Point? point = null)
    {
        if (!holds)
        {
            var latest = site.Line.Status.Frames.Since(0).TakeLast(40).Select(frame =>
                $"\n{frame.SentAt:mm:ss.fff} {frame.Request} -> {frame.Received} ({frame.Status}, "
                + $"{frame.Duration.TotalMilliseconds:F0} ms)");
            Assert.Fail(
                $"At {site.Clock.GetUtcNow():dd HH:mm:ss.fff}, {site.Name}.{Name} has {fault}: "
                + $"{point} {point?.Current.Status} "
                + $"{point?.Current.Value}. {Driver.Station.Health.LastError}{string.Concat(latest)}");
        }
    }

    protected virtual void OnAnswered(TrackedWrite order, Status outcome)
    {
    }

    protected virtual void OnPowerSwitched(Action change)
    {
        change();
        foreach (var order in pending.Concat(unknown))
        {
            order.OnPowerSwitched();
        }
    }

    private void SwitchPower(bool isOn) => site.Wire.Act(() =>
    {
        if (isOn != module.IsPowered)
        {
            OnPowerSwitched(isOn ? module.PowerOn : module.PowerOff);
        }
    });

    private void CheckAge(Point point, in Sample sample)
    {
        var period = IntervalOf(point) > site.StretchedPeriod ? IntervalOf(point) : site.StretchedPeriod;
        var bound = (period * 2) + Driver.Station.Settings.Timeout + Ms(2000) + Transit;
        Require(
            sample.Status != Status.Good || AgeOf(point, sample.Value.Number) <= bound,
            "a Good value that is older than its bound",
            point);
    }
}
