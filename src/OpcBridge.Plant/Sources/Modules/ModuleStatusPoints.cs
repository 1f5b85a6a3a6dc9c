using OpcBridge.Bus.Health;
using OpcBridge.Bus.Stations;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Timing;
using OpcBridge.Core.Values;
using OpcBridge.Plant.Points;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>The points that tell how a module is doing.</summary>
internal static class ModuleStatusPoints
{
    public static void Add(BranchBuilder branch, ModuleSource module)
    {
        var time = module.Driver.Station.Time;
        var status = new StatusFolder(branch, "_Status.", time);
        AddStates(status, module);
        AddFigures(status, module.Driver.Station);
        if (!module.Driver.Interlocks.IsEmpty)
        {
            AddInterlocks(status, module);
        }

        module.Switch.AddPoint(status, "Enabled");
        if (module.Placed.Module.Model.HasTags)
        {
            AddKepwareTags(new StatusFolder(branch, "_System.", time), module);
        }
    }

    private static void AddStates(StatusFolder folder, ModuleSource module)
    {
        var health = module.Driver.Station.Health;
        var lastError = folder.AddState(
            "LastError", "What last went wrong, and what to check", () => TypedValue.OfText(health.LastError));
        var online = folder.AddState(
            "Online",
            new PointDescription(PointType.Boolean, "Whether the module answers"),
            () => (health.Presence == Presence.Online, ServiceStatusOf(module)));
        module.HealthChanged += lastError.Update;
        module.HealthChanged += online.Update;
    }

    private static void AddFigures(StatusFolder folder, Station station)
    {
        var health = station.Health;
        folder.AddFigure("Requests", "Requests sent", () => health.Requests);
        folder.AddFigure("Timeouts", "Requests with no reply in time", () => health.Timeouts);
        folder.AddFigure(
            "BadReplies", "Replies with a bad CRC or checksum, or of the wrong shape", () => health.BadReplies);
        folder.AddFigure("Refusals", "Requests that the module refused", () => health.Refusals);
        folder.AddFigure("NoiseBytes", "Stray bytes around its replies", () => health.NoiseBytes);
        folder.AddFigure("PendingWrites", "Write requests that wait or are under way", () => (uint)station.PendingJobs);
        folder.AddFigure(
            "ResponseMs",
            "The usual time from the end of a request to the start of its reply",
            () => Math.Round(health.ResponseTime.TotalMilliseconds, 1));
    }

    private static void AddInterlocks(StatusFolder folder, ModuleSource module)
    {
        var interlocks = module.Driver.Interlocks;
        var violated = folder.AddState(
            "InterlockViolated",
            new PointDescription(PointType.Boolean, "Whether two of an interlock were on at the last read"),
            () => (interlocks.IsViolated, ServiceStatusOf(module)));
        interlocks.ViolationChanged += violated.Update;
        module.Switch.Changed += violated.Update;
    }

    /// <summary>The points that clients of a Kepware server watch.</summary>
    private static void AddKepwareTags(StatusFolder folder, ModuleSource module)
    {
        var station = module.Driver.Station;
        var offlineAt = TimeSpan.MaxValue;
        bool IsOffline() => station is { IsInService: true, Health.Presence: Presence.Offline };
        module.HealthChanged += () =>
            offlineAt = IsOffline() ? Durations.Min(offlineAt, station.Time.Monotonic()) : TimeSpan.MaxValue;

        var error = folder.AddState("_Error", "Whether the device has stopped answering", () => IsOffline());
        var noError = folder.AddState("_NoError", "The opposite of _Error", () => !IsOffline());
        var demoted = folder.AddState("_AutoDemoted", "Whether it is only probed now and then", () => IsOffline());
        module.HealthChanged += error.Update;
        module.HealthChanged += noError.Update;
        module.HealthChanged += demoted.Update;
        folder.AddFigure(
            "_SecondsInError",
            "For how long it has not answered",
            () => (uint)Math.Max((station.Time.Monotonic() - offlineAt).TotalSeconds, 0));
        module.Switch.AddPoint(folder, "_Enabled");
        folder.AddState("_Simulated", "Always false", () => false);
        folder.AddState("_DeviceId", "Its address", () => TypedValue.OfText($"{module.Driver.Options.Address}"));
    }

    // Nothing is known of a module that is not asked, and false would pass for a fault.
    private static Status ServiceStatusOf(ModuleSource module) =>
        module.Driver.Station.IsInService ? Status.Good : Status.BadOutOfService;
}
