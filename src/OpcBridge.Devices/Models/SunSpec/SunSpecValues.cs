using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Points;

namespace OpcBridge.Devices.Models.SunSpec;

/// <summary>The nodes of a SunSpec device. All exist before it has said which it has.</summary>
internal sealed class SunSpecValues : PointGroup
{
    private static readonly (string Path, string? Unit)[] Nodes =
    [
        .. from quantity in new[] { ("Voltage", "V"), ("Current", "A"), ("Power", "W") }
           from phase in Enumerable.Range(1, 3)
           select ($"{quantity.Item1}.L{phase}", quantity.Item2),
        ("Power.Total", "W"),
        ("PowerFactor.Total", null),
        ("Frequency", "Hz"),
        ("Energy.Import", "kWh"),
        ("Energy.Export", "kWh"),
    ];

    public SunSpecValues(Station station)
        : base(station) =>
        Points = [.. Nodes.Select(node => new Point(this, node.Path, PointType.Double, "") { Unit = node.Unit })];

    public override IReadOnlyList<Point> Points { get; }

    internal override bool IsInput => true;

    /// <param name="data">From the model's id on.</param>
    public void Show(SunSpecModel model, ReadOnlySpan<byte> data, DateTime at)
    {
        foreach (var point in Points)
        {
            var (value, status) = model.Points.TryGetValue(point.Path, out var place)
                ? place.Decode(data, shift: point.Unit == "kWh" ? -3 : 0)
                : (default, Status.BadConfigurationError);

            // The power factor is in percent by the standard, and a fraction from many makers.
            var isPercent = point.Unit is null && Math.Abs(value.Number) > 1.01;
            point.Set(isPercent ? TypedValue.OfDouble(value.Number / 100) : value, status, at);
        }
    }

    internal override Target[]? TargetsOf(Point point, TypedValue value) => null;
}
