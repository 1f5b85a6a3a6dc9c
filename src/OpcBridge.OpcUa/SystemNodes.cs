using OpcBridge.Plant;
using OpcBridge.Plant.Points;
using OpcBridge.Ua.Server;
using OpcBridge.Ua.Server.Nodes;
using OpcBridge.Ua.Types;

namespace OpcBridge.OpcUa;

/// <summary>The folder <c>_System</c>, which clients of a Kepware server watch.</summary>
internal static class SystemNodes
{
    public static void Add(UaServer server, LivePlant plant)
    {
        var folder = server.Nodes.AddFolder(server.Nodes.Objects, new NodeName("_System", "_System"));
        void Add(string name, string description, BuiltInType type, Func<Variant> compute) =>
            server.Nodes.AddComputedVariable(
                folder, new NodeName($"_System.{name}", name, null, description), type, compute);
        uint CountTags(Func<PlantPoint, bool> counts) =>
            (uint)plant.Tree.Points.Count(point => point.Freshness is not null && counts(point));

        Add("_Time_Second", "The second of the minute", BuiltInType.UInt32, () => (uint)plant.Time.GetUtcNow().Second);
        Add("_DateTime", "The time in UTC", BuiltInType.DateTime, () => plant.Time.GetUtcNow().UtcDateTime);
        Add("_DateTimeLocal", "The local time, as if it were UTC", BuiltInType.DateTime, () =>
            DateTime.SpecifyKind(plant.Time.GetLocalNow().DateTime, DateTimeKind.Utc));
        Add("_ClientCount", "The sessions that are open", BuiltInType.UInt32, () => (uint)server.Sessions.Count);
        Add("_TotalTagCount", "The devices' points", BuiltInType.UInt32, () => CountTags(_ => true));
        Add("_ActiveTagCount", "Those that are polled", BuiltInType.UInt32, () =>
            CountTags(point => !point.Description.IsPolledOnlyIfWatched || point.IsWatched));
    }
}
