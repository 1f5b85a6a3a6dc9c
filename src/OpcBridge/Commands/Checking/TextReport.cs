using System.Text;
using OpcBridge.Plant.Sources.Modules.Checking;

namespace OpcBridge.Commands.Checking;

/// <summary>Prints what <c>check</c> finds for a person, with what matters most at the end.</summary>
internal static class TextReport
{
    private const int CharactersInAWrite = 4096;

    public static void Write(CheckReport report, TextWriter output)
    {
        output.WriteLine("Nodes");
        WriteColumns(
            report.Nodes.Select(node => (string[])[node.NodeId, node.Type, node.Access, node.Label ?? ""]), output);
        WriteOutputs(report.Outputs, output);
        foreach (var bus in report.Buses)
        {
            output.WriteLine($"\nTransactions of {bus.Name} on {bus.Port}");
            WriteColumns(
                [["Module", "Line", "Request", "Does", "Takes", "Repeats"], .. bus.Transactions.Select(CellsOf)],
                output);
            foreach (var poll in bus.Transactions.Where(poll => poll.ShortestPulseMs is not null))
            {
                output.WriteLine($"Each input of {poll.Module} is sure to catch a pulse of {poll.ShortestPulseMs} ms");
            }

            output.WriteLine(
                $"A module that comes back is noticed within {bus.ReturnMs / 1000} s, however many are dead");
            output.WriteLine($"Predicted cycle time {bus.CycleMs} ms, load {bus.Load}%");
        }

        output.WriteLine();
        foreach (var warning in report.Warnings)
        {
            output.WriteLine($"Warning: {warning}");
        }

        output.WriteLine($"The configuration is valid: {report.Nodes.Count} nodes.");
    }

    private static void WriteOutputs(IReadOnlyList<OutputReport> outputs, TextWriter output)
    {
        if (outputs.Count > 0)
        {
            output.WriteLine(
                "\nOutputs, on an open port and with modules that answer within turnaroundMs or not at all.");
            output.WriteLine("This is no safety function: a dead bridge or a cut line can switch nothing off.");
        }

        foreach (var alike in outputs.GroupBy(one => one with { Output = "" }))
        {
            output.WriteLine($"  {alike.Key.Module}: {string.Join(", ", alike.Select(one => one.Output))}");
            output.WriteLine($"    The client goes         {alike.Key.ClientGoes}");
            output.WriteLine($"    The bridge stops        {alike.Key.BridgeStops}");
            output.WriteLine($"    The bridge is killed    {alike.Key.BridgeIsKilled}");
            output.WriteLine($"    The module loses power  {alike.Key.ModuleLosesPower}");
        }
    }

    private static string[] CellsOf(TransactionReport poll)
    {
        var every = poll.PollMs is null ? "on coming online"
            : poll.PollMs > 0 && poll.PeriodMs > poll.PollMs ? $"every {poll.PeriodMs} ms, not {poll.PollMs}"
            : $"every {poll.PeriodMs} ms";
        return [poll.Module, poll.Line, poll.Request, poll.Meaning, $"{poll.TimeMs} ms", every];
    }

    // Not a drawn table, so that a NodeId or a frame is never wrapped and can be copied or searched for, and 100,000
    // rows take no time.
    private static void WriteColumns(IEnumerable<string[]> rows, TextWriter output)
    {
        var widths = new int[rows.First().Length];
        foreach (var row in rows)
        {
            for (var column = 0; column < widths.Length; column++)
            {
                widths[column] = Math.Max(widths[column], row[column].Length);
            }
        }

        var text = new StringBuilder(2 * CharactersInAWrite);
        foreach (var row in rows)
        {
            var last = Array.FindLastIndex(row, cell => cell.Length > 0);
            for (var column = 0; column <= last; column++)
            {
                text.Append("  ").Append(row[column]).Append(
                    ' ', column < last ? widths[column] - row[column].Length : 0);
            }

            if (text.AppendLine().Length > CharactersInAWrite)
            {
                output.Write(text);
                text.Clear();
            }
        }

        output.Write(text);
    }
}
