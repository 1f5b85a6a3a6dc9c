namespace OpcBridge.Core.Files;

/// <summary>The files that something has been read from, each as it was just before. Missing ones count too.</summary>
public sealed class FilesRead
{
    private readonly Dictionary<string, FileVersion> versions = [];

    public IReadOnlyList<FileVersion> VersionsRead => [.. versions.Values];

    /// <summary>Call it before the file is read.</summary>
    public void Add(string path) => versions.TryAdd(path, FileVersion.Of(path));

    /// <summary>In the order of <see cref="VersionsRead"/>.</summary>
    public IReadOnlyList<FileVersion> LookAgain() => [.. versions.Keys.Select(FileVersion.Of)];
}
