using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;
using Microsoft.Win32.SafeHandles;

namespace OpcBridge.Core.Files;

/// <summary>
/// Replaces a file so that a reader, or a restart after a power cut, finds all of the old content or all of the new.
/// </summary>
public static partial class AtomicFile
{
    /// <summary>That of <c>NT SERVICE\OpcBridge</c>, which Windows derives from the name alone.</summary>
    private const string ServiceSid = "S-1-5-80-4014281314-1007107961-1066360640-2979650855-2910374589";

    private const string DraftExtension = ".opcbridge-draft";

    /// <param name="isSecret">Whether only its owner may read it, from the moment that it exists.</param>
    public static void Write(string path, ReadOnlySpan<byte> content, bool isSecret = false)
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        DeleteAbandonedDrafts(folder);
        var draft = Path.Combine(folder.FullName, $".{Path.GetRandomFileName()}{DraftExtension}");
        try
        {
            using (var file = Create(draft, isSecret))
            {
                file.Write(content);
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
            if (OperatingSystem.IsLinux())
            {
                Flush(folder);
            }
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>Deletes a file for good, which needs no room on the disk.</summary>
    public static void Delete(string path)
    {
        File.Delete(path);
        if (OperatingSystem.IsLinux())
        {
            Flush(new FileInfo(path).Directory!);
        }
    }

    // A kill leaves one behind. A recent one may be another process's.
    private static void DeleteAbandonedDrafts(DirectoryInfo folder)
    {
        try
        {
            folder.EnumerateFiles($"*{DraftExtension}")
                .Where(draft => draft.LastWriteTimeUtc < DateTime.UtcNow.AddHours(-1)).ToList()
                .ForEach(draft => draft.Delete());
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // They do no harm.
        }
    }

    // The new name is on the disk only once its folder is. .NET cannot open a folder.
    private static void Flush(DirectoryInfo folder)
    {
        const int ReadOnlyAndCloseOnExec = 0x80000;
        if (Open(folder.FullName, ReadOnlyAndCloseOnExec) is var descriptor and >= 0)
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    private static FileStream Create(string path, bool isSecret) =>
        !isSecret ? new FileStream(path, FileMode.CreateNew, FileAccess.Write)
        : OperatingSystem.IsWindows() ? CreateForOwnerAndSystem(path)
        : new FileStream(path, new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
        });

    // The system's account and the administrators can take any file anyway. The service must read what they write.
    [SupportedOSPlatform("windows")]
    private static FileStream CreateForOwnerAndSystem(string path)
    {
        using var identity = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        SecurityIdentifier[] readers =
        [
            identity.User!,
            new(ServiceSid),
            new(WellKnownSidType.LocalSystemSid, null),
            new(WellKnownSidType.BuiltinAdministratorsSid, null),
        ];
        foreach (var reader in readers)
        {
            security.AddAccessRule(
                new FileSystemAccessRule(reader, FileSystemRights.FullControl, AccessControlType.Allow));
        }

        return new FileInfo(path).Create(
            FileMode.CreateNew, FileSystemRights.Write, FileShare.None, 4096, FileOptions.None, security);
    }
}
