using OpcBridge.Core.Values;
using OpcBridge.Plant.Monitoring;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Sources;

/// <summary>The folder <c>_Status</c>, which tells how the history and the link to a broker are doing.</summary>
internal sealed class BridgeStatusSource(IPlantStore? store, Uplink? uplink, TimeProvider time)
    : PointSource("_Status")
{
    internal override void Offer(BranchBuilder branch)
    {
        branch.Add(new PlantFolder(Path, summary: null));
        var folder = new StatusFolder(branch, "", time);
        var error = folder.AddState(
            "HistoryError",
            "Why history, counts and the audit trail are not being stored",
            () => TypedValue.OfText(store?.Failure ?? ""));
        var isOk = folder.AddState("HistoryOk", "Whether they are", () => store?.Failure is "");
        if (store is not null)
        {
            store.FailureChanged += error.Update;
            store.FailureChanged += isOk.Update;
        }

        if (uplink is not null)
        {
            var link = folder.AddState("MqttConnected", "Whether the broker is connected", () => uplink.IsConnected);
            uplink.Changed += link.Update;
        }
    }
}
