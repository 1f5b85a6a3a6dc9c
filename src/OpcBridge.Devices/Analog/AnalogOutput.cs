using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Analog;

/// <summary>
/// An analog output, in percent of its signal's span and, if its type is known, as the signal itself.
/// </summary>
internal sealed class AnalogOutput : PointGroup, IWrittenAlone
{
    private readonly ModuleDriver driver;
    private readonly Point percent;
    private readonly float lowest;
    private readonly float highest;
    private Signal? signal;

    public AnalogOutput(ModuleDriver driver, int number, float lowest, float highest, double resolution)
        : base(driver.Station)
    {
        (this.driver, this.lowest, this.highest) = (driver, lowest, highest);
        percent = new Point(
            this,
            $"AO.AO{number}",
            PointType.Float,
            $"Analog output {number} in percent of its span, from {lowest} to {highest}")
        {
            Index = number,
            IsTerminal = true,
            IsWritable = true,
            Scale = new Scale(0, 100, "%"),

            // Just short of one step: rounding and cutting off both pass, and an output stuck one step away does not.
            Tolerance = resolution * 0.998,
        };
    }

    public override IReadOnlyList<Point> Points => signal is null ? [percent] : [percent, signal.Point];

    internal override bool IsInput => false;

    /// <param name="type">The setting whose value picks one of the spans.</param>
    /// <param name="spans">Null for a type with which the signal is not known.</param>
    /// <param name="likeliest">The span to show until the type has been read.</param>
    public void AddSignal(Point type, IReadOnlyList<Scale?> spans, Scale likeliest)
    {
        var point = new Point(
            this,
            $"{percent.Path}.Signal",
            PointType.Float,
            $"Analog output {percent.Index} in mA or V, by its output type")
        {
            IsWritable = true,
            Scale = likeliest,

            // The step of the widest span, and a quarter more for rounding on the way to a percentage and back.
            Tolerance = percent.Tolerance * spans.Max(span => span?.High - span?.Low ?? 0) / 80,
        };
        signal = new Signal(point, type, spans);
        type.Changed += sample => ShowSignal(sample.Time);
        percent.Changed += sample => ShowSignal(sample.Time);
    }

    public void Set(float value, DateTime at) =>
        percent.Set(value, float.IsFinite(value) ? Status.Good : Status.BadDeviceFailure, at);

    /// <summary>What sets the output to a signal, or null if that is out of range or the type is not known.</summary>
    public Target[]? InPercent(TypedValue value) =>
        signal!.Type.Current.Status == Status.Good && signal.Span is { } span
            ? TargetsOf(percent, TypedValue.OfDouble(PercentOf(value, span)))
            : null;

    internal override Target[]? TargetsOf(Point point, TypedValue value) =>
        (point == percent
            ? IsInRange(value.Number)
            : signal!.Spans.Any(span => span is not null && IsInRange(PercentOf(value, span))))
            ? [new Target(point, value)]
            : null;

    // A signal and a percentage cannot be compared before the output's type has been read.
    internal override bool Contradicts(Target own, Target other) =>
        other.Point.Group == this && (own.Point != other.Point || (float)own.Value.Number != (float)other.Value.Number);

    public OutputJob? OwnJobFor(Target target, CancellationToken withdraw) =>
        target.Point == percent ? null : new SignalJob(driver, this, signal!.Type.Group, target, withdraw);

    private static double PercentOf(TypedValue signal, Scale span) =>
        Math.Round(100 * (signal.Number - span.Low) / (span.High - span.Low), 3);

    private static bool IsFault(Status status) =>
        !status.IsGoodOrLastKnown() && status != Status.BadWaitingForInitialData;

    private bool IsInRange(double share) => (float)share >= lowest && (float)share <= highest;

    private void ShowSignal(DateTime at)
    {
        var point = signal!.Point;
        var level = percent.Current;
        var type = signal.Type.Current;
        if (IsFault(level.Status) || IsFault(type.Status))
        {
            point.Fail(IsFault(level.Status) ? level.Status : type.Status, at);
            return;
        }

        if (type.Status == Status.BadWaitingForInitialData)
        {
            point.Fail(Status.BadWaitingForInitialData, at);
            return;
        }

        if (signal.Span is not { } span)
        {
            point.Fail(Status.BadConfigurationError, at);
            return;
        }

        if (level.Status == Status.BadWaitingForInitialData)
        {
            point.Fail(Status.BadWaitingForInitialData, at);
            return;
        }

        if (span != point.Scale)
        {
            // The old value must never be seen in the new unit.
            point.Fail(Status.BadWaitingForInitialData, at);
            point.Scale = span;
        }

        var value = (float)(span.Low + (level.Value.Number * (span.High - span.Low) / 100));
        var areBothGood = level.Status == Status.Good && type.Status == Status.Good;
        point.Set(value, areBothGood ? Status.Good : Status.UncertainNoCommunicationLastUsableValue, at);
    }

    private sealed record Signal(Point Point, Point Type, IReadOnlyList<Scale?> Spans)
    {
        public Scale? Span => Spans.ElementAtOrDefault((int)Type.Current.Value.Number);
    }
}
