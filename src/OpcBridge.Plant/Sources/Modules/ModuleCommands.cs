using OpcBridge.Configuration;
using OpcBridge.Core.Access;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Drivers;
using OpcBridge.Devices.Points;
using OpcBridge.Plant.Points;
using OpcBridge.Plant.Sources.Modules.Pulses;

namespace OpcBridge.Plant.Sources.Modules;

/// <summary>What a module can be told to do, other than to take a value.</summary>
internal static class ModuleCommands
{
    private static readonly CommandArgument Output = new("n", PointType.Byte, "The number on the output's terminal");

    private static readonly CommandArgument Length =
        new("ms", PointType.UInt32, "How long it stays on, from 10 to 3600000 ms");

    private delegate Task<WriteOutcome> DriverCall(
        IReadOnlyList<TypedValue> arguments, Caller caller, CancellationToken deadline);

    public static List<PlantCommand> Of(PlacedModule placed, ModuleDriver driver, OwedPulses pulses)
    {
        var identity = placed.Identity;
        var isListening = placed.Bus.IsListening;
        List<PlantCommand> commands = [];
        if (driver.DigitalOutputs is not null)
        {
            commands.Add(new(
                $"{placed.Path}.DO.Toggle", "Inverts one output, exactly once", HandlerOf(ToggleAsync, isListening))
            {
                Arguments = [Output],
            });
            commands.Add(new(
                $"{placed.Path}.DO.Pulse",
                "Switches one output on, and off again after a time",
                HandlerOf(PulseAsync, isListening))
            {
                Arguments = [Output, Length],
            });
        }

        if (driver.FactoryResetAsync is { } reset)
        {
            commands.Add(new(
                $"{placed.Path}.Config.FactoryReset",
                "Restores the factory's settings, among them address 1 at 9600 8N1",
                HandlerOf((_, _, deadline) => reset(deadline), isListening))
            {
                CallRole = Role.Engineer,
            });
        }

        return commands;

        Task<WriteOutcome> ToggleAsync(IReadOnlyList<TypedValue> arguments, Caller _, CancellationToken deadline) =>
            driver.ToggleAsync((int)arguments[0].Bits, deadline);

        Task<WriteOutcome> PulseAsync(IReadOnlyList<TypedValue> arguments, Caller caller, CancellationToken deadline)
        {
            var pulse = StoredPulse.Of(identity, (int)arguments[0].Bits, (uint)arguments[1].Bits, caller.User);
            return pulses.StartAsync(driver, pulse, deadline);
        }
    }

    private static CommandHandler HandlerOf(DriverCall call, bool isListening)
    {
        if (isListening)
        {
            return (_, _, _) => Task.FromResult(Status.BadNotWritable);
        }

        return async (arguments, caller, deadline) =>
            (await call(arguments, caller, deadline).ConfigureAwait(false)).ToStatus();
    }
}
