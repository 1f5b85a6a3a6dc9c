using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using OpcBridge.Core.Files;

namespace OpcBridge.Plant.Storage;

/// <summary>A JSON file of the data folder, whose <c>version</c> is that of its format.</summary>
public sealed class StoredFile<T>(string path, int version, JsonTypeInfo<T> shape, bool isSecret = false)
    where T : class
{
    private const int SizeLimit = 16 * 1024 * 1024;

    public string Path => path;

    public FileVersion Fingerprint => FileVersion.Of(path);

    /// <summary>Null if there is no file.</summary>
    /// <exception cref="InvalidDataException">It cannot be read, is damaged, or is from a newer release.</exception>
    public T? Read()
    {
        try
        {
            using var stream = new FileStream(
                path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var json = stream.Length <= SizeLimit
                ? JsonDocument.Parse(stream)
                : throw new JsonException("It is too large.");
            return json.RootElement.GetProperty("version").GetInt32() is var found && found > version
                ? throw new InvalidDataException(
                    $"{path} is in format {found}, and this OpcBridge reads up to {version}. Upgrade OpcBridge.")
                : json.Deserialize(shape);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (Exception e)
            when (e is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException(
                $"{path} is damaged ({e.Message.TrimEnd('.')}). Restore it from a backup, or move it away.", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InvalidDataException(
                $"{path} cannot be read ({e.Message.TrimEnd('.')}). "
                    + "Check that it belongs to the user that runs the bridge.", e);
        }
    }

    /// <summary>Also null if its folder cannot be looked into, which must not stop the start.</summary>
    public T? ReadIfPresent() => System.IO.Path.Exists(path) ? Read() : null;

    public void Write(T content) =>
        AtomicFile.Write(path, JsonSerializer.SerializeToUtf8Bytes(content, shape), isSecret);

    public void Delete() => AtomicFile.Delete(path);
}
