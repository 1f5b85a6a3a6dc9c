using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;
using OpcBridge.Ua.Server.Nodes;

namespace OpcBridge.OpcUa;

/// <summary>Shows the samples of a point in its variable, until it is detached.</summary>
internal sealed class PointVariable : ISampleSubscriber
{
    private Scale? shownScale;

    /// <param name="declaredScale">The one that the node was made with.</param>
    public PointVariable(PlantPoint point, VariableNode node, Scale? declaredScale)
    {
        Node = node;
        shownScale = declaredScale;
        point.Subscribe(this);
    }

    public VariableNode Node { get; }

    public static AnalogRange? RangeOf(Scale? scale) =>
        scale is null ? null : new(scale.Low, scale.High, UnitOf(scale.Unit));

    public static EngineeringUnit? UnitOf(string? symbol) => symbol is null ? null : EngineeringUnit.Of(symbol);

    public void OnSample(PlantPoint point, in Sample sample)
    {
        var scale = point.Description.Scale;
        if (scale != shownScale)
        {
            shownScale = scale;

            // A range of another form comes only with a reload, which is about to replace the node.
            if (RangeOf(scale) is { } range && Node.CanTake(range))
            {
                Node.SetRange(range, sample.Time);
            }
        }

        Node.Publish(Variants.Of(sample.Value), sample.Status, sample.Time);
    }

    public void Detach() => ((PlantPoint)Node.Owner!).Unsubscribe(this);
}
