using Microsoft.Extensions.Logging.Abstractions;
using OpcBridge.Bus;
using OpcBridge.Bus.Connections;
using OpcBridge.Bus.Health;
using OpcBridge.Bus.Ports;
using OpcBridge.Core.Timing;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Moving;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Scanning;

namespace OpcBridge.Devices.Commissioning;

/// <summary>Changes a module's settings through its driver, as a client of the running bridge would.</summary>
internal static class DriverMove
{
    /// <summary>Writes each setting that differs from what the module has stored.</summary>
    /// <param name="mayRefuseAddress">
    /// Whether the other settings are still written if the module refuses its new address.
    /// </param>
    public static void Run(CommissioningSteps steps, Finding found, bool mayRefuseAddress = false)
    {
        var access = steps.Prober.Access;
        var (now, stored, wanted) =
            (LocationOf(found.At), LocationOf(found.Stored ?? found.At), LocationOf(steps.Request.To));

        steps.Prober.Close();
        using var line = new BusLine(access.Bus, access.Time, NullLogger.Instance);
        var driver = steps.Model.CreateDriver(
            line.Add(new StationSettings(steps.Model.Name)
            {
                Description = $"{steps.Model.Name} at address {now.Address}",
                Line = now.Line with
                {
                    StopBits = steps.Model.WantsElevenBits && now.Line.Parity == Parity.None ? 2 : now.Line.StopBits,
                },
                Timeout = access.Wait,
            }),
            new ModuleOptions(now.Address)
            {
                Framing = access.Framing,
                Channels = found.Channels,
                Moves = new MoveRules
                {
                    LineIsFixed = access.Port.IsRemote,
                    Known = new KnownLocations(now == stored ? [now] : [now, stored], stored, true),
                },
            });

        (string Name, int Stored, int Wanted)[] settings =
        [
            ("Address", stored.Address, wanted.Address),
            ("BaudRate", stored.Line.BaudRate, wanted.Line.BaudRate),
            ("Parity", (int)stored.Line.Parity, (int)wanted.Line.Parity),
            ("StopBits", stored.Line.StopBits, wanted.Line.StopBits),
        ];
        StepUntil(() => driver.Station.Health.Presence != Presence.Unknown);
        foreach (var setting in settings.Where(setting => setting.Stored != setting.Wanted))
        {
            steps.Stop.ThrowIfCancellationRequested();
            var point = driver.Points.Single(point => point.Path == $"Config.{setting.Name}");
            var write = driver.WriteAsync([new PointWrite(point, TypedValue.OfDouble(setting.Wanted))]);
            StepUntil(() => driver.Station.PendingJobs == 0);

            // An unknown outcome is settled by looking for the module afterwards.
            var outcome = write.GetAwaiter().GetResult()[0];
            if (outcome is not (WriteOutcome.Confirmed or WriteOutcome.Unconfirmed or WriteOutcome.Unknown)
                && !(mayRefuseAddress && setting.Name == "Address" && outcome != WriteOutcome.NotPossibleNow))
            {
                throw new CommissioningException(
                    ($"{setting.Name} was not changed, and the module last answered at {driver.KnownLocations.Found}. "
                        + $"{driver.Station.Health.LastError}").TrimEnd());
            }
        }

        void StepUntil(Func<bool> condition)
        {
            for (var next = TimeSpan.Zero; !condition(); next = line.Step())
            {
                access.Pass(Durations.Max(next - access.Time.Monotonic(), TimeSpan.Zero));
            }
        }
    }

    private static Location LocationOf(CommSettings place) => new(place.Address, place.Line);
}
