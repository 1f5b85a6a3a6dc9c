using System.Net;
using OpcBridge.Core.Access;
using OpcBridge.Core.Values;
using OpcBridge.Plant;
using OpcBridge.Plant.Points;

namespace OpcBridge.Hosting;

/// <summary>Plays a PLC that sounds a hoist's horn, starts it, and then dies for a while.</summary>
internal static class DemoController
{
    private const int BeatsWhileAlive = 10;
    private const int BeatsInARound = 30;

    private static readonly Caller Plc = new("demo-plc", Role.Operator, new IPEndPoint(IPAddress.Loopback, 0));

    public static async Task RunAsync(LivePlant plant, CancellationToken stopping)
    {
        T Find<T>(string path)
            where T : PlantItem => plant.Tree.Items.OfType<T>().First(item => item.Path == path);
        Task Write(string path, TypedValue value) =>
            plant.Gate.WriteAsync([new(Find<PlantPoint>(path), value)], Plc, stopping);

        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(500), plant.Time);
        using var ending = stopping.Register(timer.Dispose);
        for (var beat = 0u; await timer.WaitForNextTickAsync(CancellationToken.None); beat++)
        {
            await (beat % BeatsInARound < BeatsWhileAlive
                ? Write("_Watchdogs.Plc.Heartbeat", beat + 1)
                : Task.CompletedTask);
            await ((beat % BeatsInARound) switch
            {
                1 => plant.Gate.CallAsync(
                    Find<PlantCommand>("Line1.Hoist.DO.Pulse"),
                    [TypedValue.OfInteger(PointType.Byte, 3), 1000u],
                    Plc,
                    stopping),
                4 => Write("Line1.Hoist.DO.DO1", true),
                _ => Task.CompletedTask,
            });
        }
    }
}
