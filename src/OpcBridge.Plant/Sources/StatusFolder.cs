using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Sources;

/// <summary>Adds the points that tell how something is doing.</summary>
/// <param name="prefix">The folder's path under its source, with a dot at the end; empty for the root.</param>
internal sealed class StatusFolder(BranchBuilder branch, string prefix, TimeProvider time)
{
    /// <summary>Adds a read-only point that is always Good, and of which subscribers must see every change.</summary>
    /// <param name="read">It takes no lock.</param>
    public PointBinding AddState(string name, string summary, Func<TypedValue> read) =>
        AddState(name, new PointDescription(read().Type, summary), () => (read(), Status.Good));

    /// <summary>Adds a point of which subscribers must see every change.</summary>
    /// <param name="read">It takes no lock.</param>
    public PointBinding AddState(
        string name, PointDescription description, Func<(TypedValue, Status)> read, PointWriter? writer = null)
    {
        var binding = new State(description, read, time) { Writer = writer };
        branch.AddPoint(prefix + name, binding);
        return binding;
    }

    /// <summary>Adds a point that changes all the time, and is worked out only when a client asks.</summary>
    public void AddFigure(string name, string summary, Func<TypedValue> read) =>
        branch.AddPoint(prefix + name, new Figure(new PointDescription(read().Type, summary), read));

    private sealed class State(PointDescription description, Func<(TypedValue, Status)> read, TimeProvider time)
        : PointBinding(description)
    {
        public override Sample? Read()
        {
            var (value, status) = read();
            return new Sample(status.IsBad() ? default : value, status, time.GetUtcNow().UtcDateTime);
        }
    }

    private sealed class Figure(PointDescription description, Func<TypedValue> read) : PointBinding(description)
    {
        public override Func<TypedValue> Compute => read;
    }
}
