using System.Runtime.CompilerServices;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Writing;

/// <summary>A write on its way through the gate.</summary>
internal sealed class PendingWrite(WriteOperation operation)
{
    private readonly Sample whenAsked = operation.Point.Current;
    private readonly StrongBox<TypedValue>? writtenWhenAsked = operation.Point.LastWritten;

    public WriteOperation Operation => operation;

    public PlantPoint Point => operation.Point;

    /// <summary>Taken once, so that a reload cannot come between the check of a write and its source.</summary>
    public PointBinding Binding { get; } = operation.Point.Binding;

    public Status Result { get; set; }

    public (string Old, string New) Describe() => (OldValue(), operation.Objection?.Text ?? $"{operation.Value}");

    public void Finish()
    {
        if (Result == Status.Good)
        {
            Point.LastWritten = new(operation.Value);
        }
    }

    private string OldValue()
    {
        if (Point.LastWritten is { } confirmedMeanwhile && confirmedMeanwhile != writtenWhenAsked)
        {
            return $"{confirmedMeanwhile.Value}";
        }

        if (Binding.Compute is { } compute)
        {
            return $"{compute()}";
        }

        return whenAsked.Status.IsBad() ? whenAsked.Status.Name() : $"{whenAsked.Value}";
    }
}
