using System.Text;
using OpcBridge.Commands.Commissioning;
using OpcBridge.Configuration.Text;
using OpcBridge.Failures;
using OpcBridge.Import;

namespace OpcBridge.Commands;

/// <summary>Ends an import: tells what was left out or is missing, and saves the configuration.</summary>
internal sealed class ImportReport(string source, OutputFile output)
{
    public Mistakes Mistakes { get; } = new();

    public ImportNotes Notes { get; } = new();

    public void RefuseToReplaceSource()
    {
        if (Path.GetFullPath(source) == Path.GetFullPath(output.Path))
        {
            throw Flag.Bad("--out names the file that is imported. Choose another.");
        }
    }

    /// <summary>Drafts and saves an import whose clients keep no NodeIds.</summary>
    /// <inheritdoc cref="Save"/>
    public int Finish(List<Entry>? buses, Action? saveCompanion = null)
    {
        if (buses is null)
        {
            return Save(buses: null, yaml: null);
        }

        RefuseToReplaceSource();
        var yaml = PlainDraft.Finish(buses, Notes, Path.GetFileName(source), Mistakes);
        return Save(buses, yaml, saveCompanion);
    }

    /// <param name="buses">Null if there are mistakes.</param>
    /// <param name="saveCompanion">Saves what goes with the configuration, once that is known to be valid.</param>
    public int Save(List<Entry>? buses, string? yaml, Action? saveCompanion = null)
    {
        var all = Notes.InOrder;
        Console.Write(
            string.Concat(all.Select(note => new Mistake(note.Line, note.Text).In(source) + Environment.NewLine)));
        if (buses is null || yaml is null)
        {
            throw Flag.Bad(string.Join(Environment.NewLine, Mistakes.InOrder.Select(mistake => mistake.In(source))));
        }

        var content = Encoding.UTF8.GetBytes(yaml);
        if (content.Length > TextFile.SizeLimit)
        {
            throw Flag.Bad("The result is too large for a configuration. Import it in parts.");
        }

        output.Save(content);
        saveCompanion?.Invoke();
        var leftOut = all.Count(note => note.IsLeftOut);
        Console.WriteLine(
            $"Wrote {output.Path}. Tags: {buses.Sum(bus => bus.TagCount)}. Left out: {leftOut}. "
                + $"To check: {all.Count - leftOut}.");
        Console.WriteLine($"Read its comments, then try: opcbridge check --config {output.Path}");
        return ExitCode.Done;
    }
}
