using Microsoft.Extensions.Logging;
using OpcBridge.Bus.Connections;
using OpcBridge.Configuration;
using OpcBridge.Core;
using OpcBridge.Core.Files;
using OpcBridge.Failures;
using OpcBridge.History;
using OpcBridge.Mqtt;
using OpcBridge.OpcUa;
using OpcBridge.Plant;
using OpcBridge.Plant.Sources.Modules;
using OpcBridge.Plant.Sources.Modules.Lines;
using OpcBridge.Plant.Sources.Modules.Moves;
using OpcBridge.Plant.Sources.Modules.OutOfService;
using OpcBridge.Plant.Sources.Modules.Pulses;
using OpcBridge.Ua.Server.Options;
using OpcBridge.Web;
using OpcBridge.Web.Sources;

namespace OpcBridge.Hosting;

/// <summary>A plant with its history and its faces, from its start until the process is told to stop.</summary>
internal sealed record Service(BridgeConfig Config)
{
    /// <summary>The file of the configuration. Without one, nothing is reloaded, and there is no security.</summary>
    public string? Path { get; init; }

    /// <summary>That file and its profiles, as they were when the configuration was read.</summary>
    public FilesRead Files { get; init; } = new();

    /// <summary>Applies the command line to the configuration, and to each that is reloaded.</summary>
    public Func<BridgeConfig, BridgeConfig> Adjust { get; init; } = config => config;

    /// <summary>What to use in place of the configured ports.</summary>
    public PortSource? Port { get; init; }

    /// <summary>Told the endpoint and the page's address, once clients can connect.</summary>
    public Action<string, string?>? OnListening { get; init; }

    /// <summary>Runs in place of reloading, from the plant's start until the token is cancelled.</summary>
    public Func<LivePlant, CancellationToken, Task>? Companion { get; init; }

    public Task RunAsync() => ServiceHost.RunAsync(async stopping =>
    {
        using var log = Logs.Create(Config.Log, Config.Server.Data);
        var logger = log.CreateLogger(Product.Name);
        using (var recorder =
            Stored.Use(() => new Recorder(Config.Server.Data, Config.History, TimeProvider.System, logger)))
        {
            recorder.Start();
            await RunPlantAsync(new PlantHistory(recorder, TimeProvider.System), logger, stopping);
        }

        logger.Stopped();
    });

    private async Task RunPlantAsync(PlantHistory history, ILogger logger, CancellationToken stopping)
    {
        var options = new PlantOptions
        {
            Logger = logger,
            PortFor = Port is null ? null : _ => Port,
            Resolve = HostTable.ByDnsAsync,
            Moves = Stored.Use(() => new MoveStore(Config.Server.Data, logger)),
            Pulses = Stored.Use(() => new PulseStore(Config.Server.Data, logger)),
            OutOfService = Stored.Use(() => new OutOfServiceStore(Config.Server.Data, logger)),
        };
        var opening =
            Task.Run(() => Path is null ? null : Stored.Use(() => ServerIdentity.Open(Config.Server, Path, logger)));
        StartUpMemory.OnConfigurationRead();
        var plant = new LivePlant(Adjust(Config), options, history);
        plant.Tree.Attach(history);
        var security = await opening;
        await using var face = new UaFace(plant, Config.Server, security, history, logger);

        await using var mqtt = Config.Mqtt is not { } broker ? null : Stored.Use(() =>
            new MqttFace(plant, broker, System.IO.Path.Combine(Config.Server.Data, "mqtt"), logger));

        // The lines stop first, so that a write that still waits is answered as not sent and moves nothing.
        using (history)
        {
            await using (plant)
            {
                // Listening comes first, so that a second bridge with the same configuration gives up before it touches
                // a line.
                face.Server.Start();
                mqtt?.Start();
                var sources = new PageSources(
                    plant, history, new UaServerStatus(face.Server, security), security?.Users, logger);
                await ServeAsync(sources, security, stopping);
            }
        }
    }

    private async Task ServeAsync(PageSources sources, SecurityOptions? security, CancellationToken stopping)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var (plant, logger) = (sources.Plant, sources.Logger);
        var lines = plant.Start();
        var watching = Path is null
            ? Companion?.Invoke(plant, ending.Token) ?? ending.Token.WhenCancelled()
            : new ConfigWatcher(Path, Config, Files, Adjust, logger) { BeginReload = () => new ReloadMemory() }
                .RunAsync(plant, ending.Token);
        try
        {
            await using var page = await StartPageAsync(sources, security);
            OnListening?.Invoke(sources.Server.Endpoint, page?.Url);
            logger.Serving(Product.Version, sources.Server.Endpoint);
            ConfigWatcher.LogWarnings(plant, logger);
            StartUpMemory.End();
            await using var watchdog = SystemdWatch.Start(() => plant.IsHealthy);
            await await Task.WhenAny(lines, watching);
        }
        finally
        {
            await ending.CancelAsync();
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<WebServer?> StartPageAsync(PageSources sources, SecurityOptions? security)
    {
        var tls = Config.Web.Listen?.Scheme == Uri.UriSchemeHttps
            ? PageTls.For(Config, security!.Certificate, sources.Logger)
            : null;
        var page = Config.Web.Listen is null ? null : await WebServer.StartAsync(Config, sources, tls);
        if (Path is not null && Config.Web is not { Listen.Scheme: "https", Certificate: null })
        {
            PageCertificate.NoteUnpinned(Config.Server.Pki);
        }

        return page;
    }
}
