using OpcBridge.Configuration;
using OpcBridge.Core.Safety;

namespace OpcBridge.Plant.Safety;

/// <summary>A watchdog's outputs on one source.</summary>
internal sealed class GuardedSource(IOutputSource source, IReadOnlyList<SafeOutput> values)
{
    public IOutputSource Source => source;

    public IReadOnlyList<SafeOutput> Values => values;

    public Func<ISafeHold> CreateHold { get; } = source.PrepareHold(values);
}
