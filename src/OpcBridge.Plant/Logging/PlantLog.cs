using System.Net;
using Microsoft.Extensions.Logging;

namespace OpcBridge.Plant.Logging;

internal static partial class PlantLog
{
    [LoggerMessage(LogLevel.Error, "The users stay as they were. {Reason}")]
    public static partial void UsersUnreadable(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning, "{Difference}")]
    public static partial void Moved(this ILogger logger, string difference);

    [LoggerMessage(LogLevel.Information, "Reloaded the configuration: {Change}.")]
    public static partial void Reloaded(this ILogger logger, string change);

    [LoggerMessage(LogLevel.Error, "{Path} was not reloaded, and the bridge goes on as it was. Mistakes: {Count}.")]
    public static partial void ReloadRefused(this ILogger logger, string path, int count);

    [LoggerMessage(LogLevel.Error, "{Mistake}")]
    public static partial void MistakeFound(this ILogger logger, string mistake);

    [LoggerMessage(LogLevel.Warning, "{Key} has changed, but applies only after a restart.")]
    public static partial void NeedsRestart(this ILogger logger, string key);

    [LoggerMessage(LogLevel.Information, "{User} at {Client} wrote {Node} from {OldValue} to {NewValue}: {Result}")]
    public static partial void Wrote(
        this ILogger logger, string user, string client, string node, string oldValue, string newValue, string result);

    [LoggerMessage(LogLevel.Information, "{User} at {Client} called {Node} with {Arguments}: {Result}")]
    public static partial void Called(
        this ILogger logger, string user, string client, string node, string arguments, string result);

    [LoggerMessage("{Action}")]
    public static partial void RuleActed(this ILogger logger, LogLevel level, string action);

    [LoggerMessage(
        LogLevel.Error,
        "{Path} cannot be written, so pulses are refused. So is switching on an output whose last pulse is still "
            + "in that file. {Reason}")]
    public static partial void PulsesNotStored(this ILogger logger, string path, string reason);

    [LoggerMessage(
        LogLevel.Error, "{Path} cannot be written, so a restart may forget which modules are out of service. {Reason}")]
    public static partial void OutOfServiceNotStored(this ILogger logger, string path, string reason);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    public static partial void ConfigurationWarning(this ILogger logger, string warning);

    [LoggerMessage(LogLevel.Error, "A request from {Client} failed")]
    public static partial void RequestFailed(this ILogger logger, Exception exception, IPEndPoint client);
}
