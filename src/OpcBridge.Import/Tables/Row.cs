using OpcBridge.Configuration.Text;

namespace OpcBridge.Import.Tables;

/// <summary>A row of a register list, below its headings.</summary>
/// <param name="Section">The table that a title above it names.</param>
internal sealed record Row(int Line, string[] Cells, Headings Headings, string? Section)
{
    public string Name => this[TableColumn.Name] is { Length: > 0 } name ? name : this[TableColumn.Description];

    public string this[TableColumn column] => Headings.Cell(Cells, column);

    public NotImportableException Unfit(TableColumn column, string problem) =>
        new($"Its {Headings.Word($"{column}")} {Mistakes.Quote(this[column])} {problem}.");
}
