using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;

namespace OpcBridge.Core.Safety;

/// <summary>What came of sending a safe value.</summary>
/// <param name="Output">Its path under its source, such as <c>DO.DO1</c>.</param>
public readonly record struct SafeWrite(string Output, Sample Before, TypedValue Value, Status Result);

/// <summary>Drives outputs of one source to their safe values, and keeps them there until it is disposed.</summary>
/// <remarks>Any thread may start or dispose it. Its events are raised on the source's thread.</remarks>
public interface ISafeHold : IDisposable
{
    /// <summary>Raised for a delivery, and for a failure unlike the last.</summary>
    event Action<SafeWrite>? Written;

    event Action? StateChanged;

    SafeState State { get; }

    void Start();
}
