using System.Text;
using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Kepware;

/// <summary>A file to import: the objects of a project, or else the text of a tag list.</summary>
public sealed record KepwareFile(List<ProjectNode>? Project, string List = "")
{
    // A project takes up to a kilobyte for a tag.
    private const int ProjectSizeLimit = 256 * 1024 * 1024;

    /// <summary>Null, with a mistake added, if it is neither.</summary>
    public static KepwareFile? Read(string path, TextDecoder decoder, Mistakes mistakes)
    {
        if (AdviceFor(Path.GetExtension(path)) is { } advice)
        {
            mistakes.Add(0, advice);
            return null;
        }

        try
        {
            if (File.Exists(path) && new FileInfo(path).Length > TextFile.SizeLimit)
            {
                using var file = File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
                return ReadLarge(file, mistakes);
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            mistakes.Add(0, $"The file cannot be read: {e.Message}");
            return null;
        }

        var text = TextFile.Read(path, mistakes, decoder);
        if (text is null || RefuseXml(text, mistakes))
        {
            return null;
        }

        return ProjectParser.IsJson(text) ? Of(ProjectParser.Parse(text, mistakes)) : new KepwareFile(null, text);
    }

    private static KepwareFile? Of(List<ProjectNode>? project) => project is null ? null : new KepwareFile(project);

    private static string? AdviceFor(string extension) => extension.ToUpperInvariant() switch
    {
        ".OPF" or ".SOPF" => $"An {extension} file is Kepware's binary project. "
            + "Open it in Kepware, and save it as JSON, without encryption.",
        ".XLS" or ".XLSX" or ".ODS" => "This is a spreadsheet's own format. Open it there, and save it as CSV.",
        _ => null,
    };

    /// <summary>True, with a mistake added, for a project in XML.</summary>
    private static bool RefuseXml(string text, Mistakes mistakes)
    {
        var isProject = text.AsSpan().TrimStart() is ['<', ..] && text.Contains("servermain", StringComparison.Ordinal);
        if (isProject)
        {
            mistakes.Add(0, "This is an XML project. Open it in Kepware 6 or later, and save it as JSON.");
        }

        return isProject;
    }

    private static KepwareFile? ReadLarge(FileStream file, Mistakes mistakes)
    {
        var head = new byte[4096];
        file.ReadExactly(head);
        var start = head.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
        var text = Encoding.UTF8.GetString(head.AsSpan(start));

        // In UTF-16, every other byte of JSON is zero.
        var isUtf8Json = ProjectParser.IsJson(text) && !text.Contains('\0');
        if (isUtf8Json && file.Length <= ProjectSizeLimit)
        {
            file.Position = start;
            return Of(ProjectParser.Parse(file, mistakes));
        }

        if (!RefuseXml(text, mistakes))
        {
            mistakes.Add(
                0,
                $"The file is larger than the limit: {ProjectSizeLimit / 1024 / 1024} MiB for a JSON project in UTF-8, "
                    + $"and {TextFile.SizeLimit / 1024 / 1024} MiB for any other.");
        }

        return null;
    }
}
