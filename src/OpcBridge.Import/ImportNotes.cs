using OpcBridge.Configuration.Text;

namespace OpcBridge.Import;

/// <param name="IsLeftOut">False if it is carried over, but with a change or a doubt.</param>
public sealed record ImportNote(int Line, bool IsLeftOut, string Text);

/// <summary>Whatever an import does not carry over as it was. None is dropped, however many there are.</summary>
public sealed class ImportNotes
{
    private readonly List<ImportNote> all = [];

    public IReadOnlyList<ImportNote> InOrder => [.. all.OrderBy(note => note.Line)];

    public void LeaveOut(int line, string name, string reason) =>
        Add(line, true, $"{Mistakes.Quote(name)} is left out: {reason}");

    public void Note(int line, string name, string change) =>
        Add(line, false, $"Check {Mistakes.Quote(name)}: {change}");

    /// <summary>Gives null, and notes why, if the conversion finds that the thing cannot be carried over.</summary>
    public T? Try<T>(int line, string name, Func<T> convert)
        where T : class
    {
        try
        {
            return convert();
        }
        catch (NotImportableException e)
        {
            LeaveOut(line, name, e.Message);
            return null;
        }
    }

    private void Add(int line, bool isLeftOut, string text) =>
        all.Add(new ImportNote(line, isLeftOut, YamlText.Printable(text)));
}
