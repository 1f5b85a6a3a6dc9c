using OpcBridge.Core.Safety;
using OpcBridge.Plant;
using OpcBridge.Plant.Monitoring;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Safety;
using OpcBridge.Web.Sources;

namespace OpcBridge.Web.Metrics;

/// <summary>The metrics. Each is read when it is scraped, so they cost a line nothing.</summary>
internal static class BridgeMetrics
{
    public static string Collect(PageSources sources, PrometheusText text)
    {
        var lines = sources.Plant.SnapshotBuses().SelectMany(bus => bus.Lines).ToList();
        AddBuses(text, lines);
        AddModules(text, [.. lines.SelectMany(line => line.Modules)]);
        AddSafeOutputs(text, sources.Plant);
        AddMqtt(text, sources.Plant.Uplink);
        AddProcess(text, sources);
        return text.ToString();
    }

    private static string Labels(string bus, string name, string value) =>
        $"{PrometheusText.Label("bus", bus)},{PrometheusText.Label(name, value)}";

    private static string Labels(ModuleSnapshot module) => Labels(module.Bus, "module", module.Name);

    // What is out of service has no series that an alert could take for a fault.
    private static void AddBuses(PrometheusText text, IReadOnlyList<LineSnapshot> lines)
    {
        void Add(string name, string help, Func<LineSnapshot, double> read) => text.Add(
            $"opcbridge_bus_{name}",
            help,
            lines.Where(line => line.IsInService).Select(line => (Labels(line.Bus, "port", line.Port), read(line))));

        Add("connected", "Whether the port is open", line => line.IsConnected ? 1 : 0);
        Add("overloaded", "Whether some module is polled less often than configured", line =>
            line.IsOverloaded ? 1 : 0);
        Add("load_ratio", "The share of the time that the line is taken", line => line.Load);
        Add("cycle_seconds", "The mean time between two reads of the same inputs", line => line.CycleTime.TotalSeconds);
    }

    private static void AddMqtt(PrometheusText text, Uplink? link)
    {
        if (link is null)
        {
            return;
        }

        void Add(string name, string help, double value) =>
            text.Add($"opcbridge_mqtt_{name}", help, [(PrometheusText.Label("broker", link.Broker), value)]);
        Add("connected", "Whether the broker is connected", link.IsConnected ? 1 : 0);
        Add("waiting_changes", "Changes that the broker has not acknowledged", link.Waiting);
        Add("buffer_bytes", "What the buffer takes on disk", link.BufferedBytes);
        Add("published_total", "Changes that the broker has acknowledged", link.Published);
        Add("dropped_total", "Changes that had no room, were damaged, or cannot be published", link.Dropped);
    }

    private static void AddModules(PrometheusText text, IReadOnlyList<ModuleSnapshot> modules)
    {
        void Add(string name, string help, Func<ModuleSnapshot, double> read) => text.Add(
            $"opcbridge_module_{name}",
            help,
            modules.Select(module => (Labels(module), read(module), (DateTimeOffset?)module.CountedSince)));

        text.Add(
            "opcbridge_module_online",
            "Whether it answers",
            from module in modules
            where module.Health != SourceHealth.OutOfService
            select (Labels(module), module.IsAnswering ? 1.0 : 0));
        Add("enabled", "Whether it is in service", module => module.Health == SourceHealth.OutOfService ? 0 : 1);
        Add("response_seconds", "Its usual response time", module => module.ResponseTime.TotalSeconds);
        Add("requests_total", "Requests sent", module => module.Requests);
        Add("timeouts_total", "Requests with no reply in time", module => module.Timeouts);
        Add("bad_replies_total", "Replies with a bad CRC or checksum, or of the wrong shape", module =>
            module.BadReplies);
        Add("refusals_total", "Requests that the module refused", module => module.Refusals);
        Add("noise_bytes_total", "Stray bytes around its replies", module => module.NoiseBytes);
        text.Add(
            "opcbridge_module_interlock_violated",
            "Whether two outputs of an interlock were on at the last read",
            from module in modules
            where module.IsInterlockViolated is not null
            select (Labels(module), module.IsInterlockViolated == true ? 1.0 : 0));
    }

    private static void AddSafeOutputs(PrometheusText text, LivePlant plant)
    {
        void Add(string name, string help, Func<Watchdog, double> read) => text.Add(
            $"opcbridge_watchdog_{name}",
            help,
            plant.Watchdogs.Select(watchdog => (PrometheusText.Label("watchdog", watchdog.Name), read(watchdog))));

        Add("tripped", "Whether its heartbeat is missing", watchdog => watchdog.IsTripped ? 1 : 0);
        Add("safe", "Whether its safe values have been read back", watchdog =>
            watchdog.State == SafeState.Confirmed ? 1 : 0);
        Add("trips_total", "Trips", watchdog => watchdog.Trips);
        Add("safe_writes_total", "Safe values delivered", watchdog => watchdog.SafeWrites);
        text.Add("opcbridge_pulses_owed", "Pulses that have yet to be ended", ("", plant.Pulses.Running.Count));
        text.Add("opcbridge_pulse_ends_total", "Pulses that have been ended", ("", plant.Pulses.Ended));
    }

    private static void AddProcess(PrometheusText text, PageSources sources)
    {
        void Add(string name, string help, double value) => text.Add($"opcbridge_{name}", help, ("", value));

        var (server, clients) = (sources.Server, sources.Server.Clients);
        Add("sessions", "Open OPC UA sessions", clients.Count);
        Add("monitored_items", "Their monitored items", clients.Sum(client => client.MonitoredItems));
        Add("client_memory_bytes", "The part of server.memoryMiB that is held for clients", server.MemoryInUse);
        Add(
            "unauthenticated_memory_bytes",
            "The part of that for connections without a login",
            server.MemoryBeforeLogin);
        Add("history_ok", "Whether history is being stored", sources.History.Failure is "" ? 1 : 0);
        Add("resident_memory_bytes", "The resident memory of the process", Environment.WorkingSet);
        if (server.CertificateEnd is { } end)
        {
            var seconds = new DateTimeOffset(end).ToUnixTimeSeconds();
            Add("certificate_expiry_timestamp_seconds", "When the server's certificate ends", seconds);
        }
    }
}
