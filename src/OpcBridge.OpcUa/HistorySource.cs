using OpcBridge.Core.Values;
using OpcBridge.History;
using OpcBridge.Ua.Binary;
using OpcBridge.Ua.Server.Nodes;
using OpcBridge.Ua.Types;

namespace OpcBridge.OpcUa;

/// <summary>The history of one point, as HistoryRead asks for it.</summary>
internal sealed class HistorySource(PlantHistory history, string path) : IHistorySource
{
    public async Task<IReadOnlyList<HistoryEntry>> ReadAsync(HistoryPosition from, bool forwards, int limit)
    {
        try
        {
            var changes = await history.Of(path).ReadAsync(
                new StorePosition(from.Time, from.Sequence), forwards, limit);
            return [.. changes.Select(change => new HistoryEntry(change.Sequence, ValueOf(change.Value)))];
        }
        catch (HistoryUnavailableException e)
        {
            throw new UaException(StatusCodes.BadResourceUnavailable, e.Message);
        }
    }

    private static DataValue ValueOf(Sample sample) =>
        new(Variants.Of(sample.Value), sample.Status, sample.Time, sample.Time);
}
