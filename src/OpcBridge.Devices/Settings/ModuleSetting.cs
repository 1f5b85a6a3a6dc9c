using OpcBridge.Bus.Exchanges;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Moving;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Settings;

/// <summary>A password that must be written before a setting, and taken back after it.</summary>
internal sealed record Password(Func<Exchange> Unlock, Func<Exchange> Lock);

/// <summary>A point under <c>Config</c>, with all that it takes to change it.</summary>
internal sealed record SettingSpec(string Name, PointType Type, string Description)
{
    public Scale? Scale { get; init; }

    public IReadOnlyList<string>? States { get; init; }

    /// <summary>The values that the model has. Null for a setting that is only read.</summary>
    public Predicate<double>? Allows { get; init; }

    /// <summary>Null for a setting that can be changed only with a switch set by hand.</summary>
    public Func<TypedValue, Exchange>? Command { get; init; }

    public Password? Password { get; init; }

    /// <summary>What a value does to a place of the module, given the one that it has stored.</summary>
    public Func<TypedValue, Location, Func<Location, Location>>? Move { get; init; }

    /// <summary>The value at a place, for a setting that shows only in where the module answers.</summary>
    public Func<Location, TypedValue>? Infer { get; init; }

    /// <summary>Whether it shows nowhere, so that only what was last written is known.</summary>
    public bool IsWriteOnly { get; init; }

    /// <inheritdoc cref="Point.IsPowerOnPattern"/>
    public bool IsPowerOnPattern { get; init; }
}

/// <summary>One setting of a module.</summary>
internal sealed class ModuleSetting : PointGroup, IWrittenAlone
{
    private readonly ModuleDriver driver;
    private TypedValue? lastWritten;

    public ModuleSetting(ModuleDriver driver, SettingSpec spec)
        : base(driver.Station)
    {
        (this.driver, Spec) = (driver, spec);
        var origin = spec.Infer is not null
            ? " The module cannot be asked: this is where it answers or, as Uncertain, will after a power-up."
            : spec.IsWriteOnly
                ? " The module cannot be asked: this is what the bridge last wrote since it started, as Uncertain."
            : "";
        Point = new Point(this, $"Config.{spec.Name}", spec.Type, spec.Description + origin)
        {
            IsWritable = spec.Allows is not null,
            IsSetting = true,
            IsPowerOnPattern = spec.IsPowerOnPattern,
            Scale = spec.Scale,
            States = spec.States,
        };
        Points = [Point];
    }

    public SettingSpec Spec { get; }

    public Point Point { get; }

    public override IReadOnlyList<Point> Points { get; }

    public bool IsReadable => Spec is { Infer: null, IsWriteOnly: false };

    public Func<TypedValue, Location, Func<Location, Location>>? Move => Spec.Move;

    internal override bool IsInput => false;

    /// <summary>Shows what was read; null is a code that the manual does not have.</summary>
    public void Show(double? value, DateTime at)
    {
        if (value is { } number && double.IsFinite(number))
        {
            Point.Set(TypedValue.OfDouble(number), at);
            ReportUnknownMove(TypedValue.OfDouble(number));
        }
        else
        {
            Point.Fail(Status.BadDeviceFailure, at);
        }
    }

    /// <summary>Shows a setting that cannot be read, now that the module has been heard.</summary>
    public void ShowUnread(DateTime at)
    {
        if (Spec.Infer is { } infer)
        {
            var stored = infer(driver.Tracker.IsMoving ? driver.Tracker.Current : driver.KnownLocations.Stored);
            var isInForce = stored == infer(driver.Tracker.Current);
            Point.Set(stored, isInForce ? Status.Good : Status.UncertainSubstituteValue, at);
        }
        else
        {
            var status = lastWritten is null ? Status.BadNotReadable : Status.UncertainSubstituteValue;
            Point.Set(lastWritten.GetValueOrDefault(), status, at);
        }
    }

    /// <param name="value">Null if the write may or may not have arrived.</param>
    public void NoteWritten(TypedValue? value) => lastWritten = value;

    internal override Target[]? TargetsOf(Point point, TypedValue value) =>
        Spec.Allows!(value.Number) ? [new Target(point, value)] : null;

    public OutputJob? OwnJobFor(Target target, CancellationToken withdraw) =>
        Spec is { Move: not null, Command: not null }
            ? new MoveJob(driver, this, target, withdraw)
            : new SettingJob(driver, this, target, withdraw);

    // Another tool, or a commissioning that was left before its power-up, may have stored a place at which the bridge
    // would not look.
    private void ReportUnknownMove(TypedValue stored)
    {
        if (Spec is not { Move: { } move, Allows: not null } || driver.Tracker.IsMoving)
        {
            return;
        }

        bool HasIt(Location place) => move(stored, place)(place) is var next
            && next with { Line = next.Line with { StopBits = place.Line.StopBits } } == place;
        if (!driver.KnownLocations.Places.Any(HasIt))
        {
            var value = Spec.States?.ElementAtOrDefault((int)stored.Number) ?? $"{stored.Number}";
            driver.Station.Report(
                $"It has stored {value} as its {Spec.Name}, for its next power-up. "
                    + "Power it off and on now, and edit the file.");
        }
    }
}
