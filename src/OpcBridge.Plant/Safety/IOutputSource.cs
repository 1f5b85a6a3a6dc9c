using OpcBridge.Configuration;
using OpcBridge.Core.Safety;

namespace OpcBridge.Plant.Safety;

/// <summary>A source with outputs that can be held at safe values.</summary>
internal interface IOutputSource
{
    /// <summary>Raised a few times a second, on a thread that no client can keep busy.</summary>
    event Action? Ticked;

    string Path { get; }

    /// <summary>Whether a reload is about to replace or remove it. It is guarded until it has left.</summary>
    bool IsLeaving { get; }

    /// <summary>Looks the outputs up now, so that a trip need not.</summary>
    /// <returns>What makes a hold on them.</returns>
    Func<ISafeHold> PrepareHold(IReadOnlyList<SafeOutput> values);
}
