namespace OpcBridge.Configuration.Yaml;

/// <summary>What configurations and profiles have in common.</summary>
public static class FileFormat
{
    public const int Version = 1;
    public const int LabelLimit = 256;
    public const int DescriptionLimit = 1000;
    public const int TagLimit = 250_000;

    /// <summary>The longest interval, in milliseconds.</summary>
    public const int Day = 86_400_000;

    /// <summary>Checks the <c>version</c> of a configuration or a profile.</summary>
    internal static bool IsKnown(Section? file)
    {
        if (file?["version"] is not { } version || !(version.Integer(1, int.MaxValue) > Version))
        {
            return true;
        }

        version.Reject(
            $"The file is in a newer format than this OpcBridge reads, which is version {Version}. Upgrade OpcBridge.");
        return false;
    }
}
