using OpcBridge.Configuration;
using OpcBridge.Core.Access;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules.Lines;

namespace OpcBridge.Plant.Sources.Modules.OutOfService;

/// <summary>Takes one module out of service and puts it back, as the file and its engineers say.</summary>
/// <param name="module">Gives the module as the latest file has it.</param>
internal sealed class ServiceSwitch(
    Func<PlacedModule> module, SharedLine line, ModuleDriver driver, OutOfServiceStore store)
{
    private static readonly PointDescription ReadOnly =
        new(PointType.Boolean, "False while the module is out of service. An engineer may write it.");

    private static readonly PointDescription Writable = ReadOnly with { WriteRole = Role.Engineer };

    private readonly List<PointBinding> points = [];
    private volatile bool isClosed;

    /// <summary>Raised under the line's lock.</summary>
    public event Action? Changed;

    /// <summary>Whether the line has yet to follow the file or the store.</summary>
    public bool IsPending => driver.Station.IsInService != ShouldBeInService;

    private bool ShouldBeInService => module().Module.IsEnabled && !store.Contains(module().Identity);

    private PointDescription Description => module().Module.IsEnabled ? Writable : ReadOnly;

    /// <summary>Adds a point that shows and sets the state.</summary>
    public void AddPoint(StatusFolder folder, string name) =>
        points.Add(folder.AddState(name, Description, () => (driver.Station.IsInService, Status.Good), WriteAsync));

    /// <summary>Follows the key <c>enabled</c>, which decides whether the points can be written.</summary>
    /// <returns>Those that have another description now.</returns>
    public List<PlantPoint> Redescribe()
    {
        var changed = points.FindAll(binding => binding.Description != Description);
        changed.ForEach(binding => binding.Redescribe(_ => Description));
        return changed.ConvertAll(binding => binding.Point!);
    }

    /// <summary>Between two steps, or before the driver has joined its line.</summary>
    public void Apply()
    {
        var isInService = ShouldBeInService;
        if (isInService == driver.Station.IsInService || isClosed)
        {
            return;
        }

        // The driver forgets its old values while they are still hidden.
        driver.SetInService(isInService);
        line.Line.SetInService(driver.Station, isInService);
        Changed?.Invoke();
        points.ForEach(binding => binding.Update());
    }

    /// <summary>The module is leaving. Its successor has a switch of its own.</summary>
    public void Close() => isClosed = true;

    private async Task<Status[]> WriteAsync(IReadOnlyList<BoundWrite> writes, CancellationToken deadline)
    {
        var status = Status.BadNoCommunication;
        if (!isClosed)
        {
            store.Set(module().Identity, isOutOfService: !writes[^1].Value.IsOn);
            var saving = store.SaveAsync();
            await line.BetweenStepsAsync(Apply).ConfigureAwait(false);
            status = await saving.ConfigureAwait(false) ? Status.Good : Status.GoodCompletesAsynchronously;
        }

        return [.. Enumerable.Repeat(status, writes.Count)];
    }
}
