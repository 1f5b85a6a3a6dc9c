using OpcBridge.Bus.Health;
using OpcBridge.Devices.Moving;

namespace OpcBridge.Devices.Tests.Settings;

public class MoveTests : RigTests
{
    private const string Xp3018 = "XP3018-2A2K4M1";

    public static TheoryData<string, string, int, string, bool> Moves =>
    [
        .. from move in new[]
           {
               ("SPD3840", "Address", 247, "address 247, 9600 8N1"),
               ("SPD3840", "BaudRate", 14400, "address 1, 14400 8N1"),
               ("SPD3840", "Parity", 1, "address 1, 9600 8O1"),
               ("SPD3840", "StopBits", 2, "address 1, 9600 8N2"),
               ("WP8028ADAM", "Address", 254, "address 254, 9600 8N1"),
               ("WP8028ADAM", "BaudRate", 38400, "address 1, 38400 8N1"),
               ("WP8028ADAM", "Parity", 2, "address 1, 9600 8E1"),
               ("WJ70", "Address", 0, "address 0, 9600 8N1"),
               (Xp3018, "Address", 255, "address 255, 9600 8N1"),
               (Xp3018, "BaudRate", 230400, "address 1, 230400 8N1"),
               (Xp3018, "Parity", 1, "address 1, 9600 8O1"),
               (Xp3018, "StopBits", 2, "address 1, 9600 8N2"),
           }
           from atOnce in new[] { true, false }
           select (move.Item1, move.Item2, move.Item3, move.Item4, atOnce),
    ];

    [Theory]
    [MemberData(nameof(Moves))]
    public async Task A_module_is_followed_now_or_after_its_power_up_and_its_neighbour_stays_good(
        string model, string setting, int value, string place, bool atOnce)
    {
        var (module, driver) = Rig.AddModel(model);
        var neighbour = Rig.AddWp8028(address: 9).Driver;
        module.AppliesSettingsAtOnce = atOnce;
        Rig.Settle();
        var (own, others) = (driver.Watch("DI.All"), neighbour.Watch("DI.All"));

        var outcome = await Rig.Write(driver, $"Config.{setting}", value);
        Rig.Run(5000);

        var isUnproven = model is "WP8028ADAM" or "WJ70" && module.Placement != module.StoredPlacement;
        Assert.Equal(isUnproven ? WriteOutcome.Unconfirmed : WriteOutcome.Confirmed, outcome);
        Assert.Equal(
            (isUnproven ? Status.UncertainSubstituteValue : Status.Good, value), driver.Read($"Config.{setting}"));
        Assert.Equal(place, $"address {module.StoredPlacement.Address}, {module.StoredPlacement.Line}");
        Assert.Empty(own);

        PowerCycle(Rig, module);
        Assert.Equal((Status.Good, value), driver.Read($"Config.{setting}"));
        Assert.Equal(place, $"{Assert.Single(driver.KnownLocations.Places)}");
        Assert.Equal(WriteOutcome.Confirmed, await Rig.Write(driver, "DO.DO1", 1));
        Assert.Empty(others);
        Assert.DoesNotContain(Rig.Traffic!, traffic => traffic.Request[0] == 0);
    }

    [Theory]
    [MemberData(nameof(Moves))]
    public void A_kill_at_any_step_never_loses_the_module(
        string model, string setting, int value, string place, bool atOnce)
    {
        HashSet<string> ends = [];
        for (var killAt = 0; killAt < 40; killAt++)
        {
            using var rig = new Rig();
            var (onDisk, events) = (KnownLocations.At(Location.Factory), int.MinValue);
            bool IsAlive() => !(rig.Line.Adapter.IsUnplugged |= ++events > killAt);
            Task Save(KnownLocations known)
            {
                onDisk = IsAlive() ? known : onDisk;
                return Task.CompletedTask;
            }

            var (module, driver) = rig.AddModel(model, new() { SaveAsync = Save });
            module.AppliesSettingsAtOnce = atOnce;
            rig.Line.Carried += _ => IsAlive();
            rig.Settle();
            events = 0;
            _ = driver.Write(($"Config.{setting}", value));
            rig.RunUntil(() => events > killAt);
            rig.Run(100);

            (rig.Line.Adapter.IsUnplugged, events) = (false, int.MinValue);
            driver = rig.Restart(driver, driver.Options with { Moves = new() { Known = onDisk } });
            rig.Run(5000);
            Assert.Equal(
                (Status.Good, false), (driver.Read("DI.All").Status, module is SimulatedXp3018 { IsUnlocked: true }));
            PowerCycle(rig, module);
            Assert.Equal(Status.Good, driver.Read("DI.All").Status);
            ends.Add($"address {module.Placement.Address}, {module.Placement.Line}");
        }

        Assert.Equal(new[] { $"{Location.Factory}", place }.Order(), ends.Order());
    }

    [Theory]
    [InlineData("SPD3840", true)]
    [InlineData("SPD3840", false)]
    [InlineData("WP8028ADAM", true)]
    [InlineData("WP8028ADAM", false)]
    public async Task Several_changes_add_up_though_every_acknowledgement_is_lost(string model, bool atOnce)
    {
        var (module, driver) = Rig.AddModel(model);
        module.AppliesSettingsAtOnce = atOnce;
        Rig.Line.Faults = request => request[1] == 0x06 ? Fault.LostReply : null;

        await Rig.Write(driver, ("Config.BaudRate", 19200), ("Config.Address", 5), ("Config.Parity", 2));
        PowerCycle(Rig, module);

        Assert.Equal(
            ("address 5, 19200 8E1", Presence.Online),
            ($"{driver.KnownLocations.Found}", driver.Station.Health.Presence));
    }

    [Fact]
    public async Task Taking_a_change_back_with_a_command_that_is_lost_does_not_lose_the_module()
    {
        var (module, driver) = Rig.AddModel("WP8028ADAM");
        await Rig.Write(driver, "Config.BaudRate", 19200);
        Rig.Inject("01 06", Fault.LostRequest);

        Assert.Equal(WriteOutcome.Unknown, await Rig.Write(driver, "Config.BaudRate", 9600));
        Rig.Run(5000);
        PowerCycle(Rig, module);
        Assert.Equal("address 1, 19200 8N1", $"{driver.KnownLocations.Found}");
    }

    [Theory]
    [InlineData(5, "belongs to another module")]
    [InlineData(6, "Something on the line answers")]
    [InlineData(7, "could not be stored first: The disk is full")]
    public async Task A_move_that_is_not_safe_is_not_sent(int address, string reason)
    {
        Rig.Line.Add(new SimulatedXp3018(Placement.Factory with { Address = 6 }));
        var (module, driver) = Rig.AddModel(
            "SPD3840",
            new()
            {
                IsTaken = taken => taken == 5,
                SaveAsync = _ => Task.FromException(new IOException("The disk is full")),
            });

        Assert.Equal(
            address == 7 ? WriteOutcome.NotSent : WriteOutcome.NotPossibleNow,
            await Rig.Write(driver, "Config.Address", address));
        Assert.Equal(
            (Placement.Factory, Location.Factory),
            (module.StoredPlacement, Assert.Single(driver.KnownLocations.Places)));
        Assert.Contains(reason, Assert.Single(Rig.Warnings));
    }

    [Fact]
    public async Task The_command_waits_for_the_disk_and_the_line_does_not()
    {
        var disk = new TaskCompletionSource();
        var (module, driver) = Rig.AddModel("SPD3840", new() { SaveAsync = _ => disk.Task });
        var write = driver.Write(("Config.BaudRate", 19200));
        Rig.Settle();

        Rig.Run(1000);
        Assert.Equal(Placement.Factory, module.StoredPlacement);
        Assert.InRange(Rig.Traffic!.Count, 19, 22);
        disk.SetResult();
        Assert.Equal([WriteOutcome.Confirmed], await Rig.Finish(driver, write));
    }

    private static void PowerCycle(Rig rig, SimulatedModule module)
    {
        module.PowerOff();
        rig.Run(2000);
        module.PowerOn();
        rig.Run(20_000);
    }
}
