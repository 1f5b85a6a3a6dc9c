using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Analog;

/// <summary>A module's analog inputs, whose units and ranges follow its settings.</summary>
internal sealed class AnalogInputs : PointGroup
{
    /// <summary>A live zero at this share of itself or less is a broken wire: 3.6 of 4 mA, as in NAMUR NE 43.</summary>
    private const double BrokenWire = 0.9;

    /// <param name="likeliest">The span to show until the settings have been read.</param>
    public AnalogInputs(Station station, int count, int firstNumber, Scale likeliest)
        : base(station) => Points =
    [
        .. from number in Enumerable.Range(firstNumber, count)
           select new Point(
               this, $"AI.AI{number}", PointType.Double, $"Analog input {number}, in the unit of its range")
           {
               IsTerminal = true,
               Scale = likeliest,
           },
    ];

    public override IReadOnlyList<Point> Points { get; }

    internal override bool IsInput => true;

    /// <param name="span">Null for a channel that is switched off, or has a range that is not known.</param>
    /// <param name="value">Null if the module has sent no number of that range.</param>
    public void Set(int channel, Scale? span, double? value, DateTime at)
    {
        var point = Points[channel];
        if (span is not null && span != point.Scale)
        {
            // The old value must never be seen in the new unit.
            point.Fail(Status.BadWaitingForInitialData, at);
            point.Scale = span;
        }

        if (span is null || value is not { } number || (span.Low > 0 && number <= span.Low * BrokenWire))
        {
            point.Fail(span is null ? Status.BadConfigurationError : Status.BadDeviceFailure, at);
            return;
        }

        // A converter that is driven too far stays at its end.
        var isWithin = number < span.High && (span.Low < 0 ? number > span.Low : number >= span.Low);
        point.Set(number, isWithin ? Status.Good : Status.UncertainEngineeringUnitsExceeded, at);
    }

    internal override Target[]? TargetsOf(Point point, TypedValue value) => null;
}
