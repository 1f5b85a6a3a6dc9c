using System.Net;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using OpcBridge.Bus;
using OpcBridge.Bus.Connections;
using OpcBridge.Configuration;

namespace OpcBridge.Plant.Sources.Modules.Lines;

/// <summary>What lines take from outside their configuration.</summary>
public record LineOptions
{
    public TimeProvider Time { get; init; } = TimeProvider.System;

    public ILogger Logger { get; init; } = NullLogger.Instance;

    /// <summary>What to use in place of the configured ports.</summary>
    public Func<BusConfig, PortSource>? PortFor { get; init; }

    /// <summary>Looks a host's name up, to find buses that reach one device by different names.</summary>
    public Func<string, Task<IPAddress[]>>? Resolve { get; init; }

    /// <summary>Makes what steps a line, which tells of a defect.</summary>
    public Func<BusLine, Action<Exception>, ILineRunner> RunLine { get; init; } = (line, onDefect) =>
        new LineThread(line, onDefect);
}
