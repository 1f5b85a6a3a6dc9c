using Microsoft.Extensions.Logging;
using OpcBridge.Configuration;
using OpcBridge.Devices.Moving;
using OpcBridge.Plant.Logging;
using OpcBridge.Plant.Storage;

namespace OpcBridge.Plant.Sources.Modules.Moves;

/// <summary>
/// The modules that clients have moved, kept in the data folder because the bridge never rewrites its configuration.
/// </summary>
public sealed class MoveStore
{
    private readonly Lock gate = new();
    private readonly StoredFile<MoveFile>? file;
    private readonly ILogger logger;
    private readonly List<Move> moves;
    private readonly List<string> warnings = [];
    private ModuleDirectory modules = new([]);
    private bool isUnsaved;
    private Task saving = Task.CompletedTask;

    /// <param name="dataFolder">Null to remember moves only while the process runs.</param>
    /// <exception cref="InvalidDataException">The file is unfit.</exception>
    public MoveStore(string? dataFolder, ILogger logger)
    {
        this.logger = logger;
        file = dataFolder is null ? null : MoveFile.In(dataFolder);
        moves = [.. file?.ReadIfPresent()?.Moves ?? []];
    }

    /// <summary>Completes when all that was given to be saved has been, or has failed to be.</summary>
    internal Task Saved => saving.ContinueWith(_ => { }, TaskScheduler.Default);

    /// <summary>How the line differs from the file, as a sentence; null if it does not.</summary>
    internal static string? Describe(PlacedModule placed, KnownLocations known)
    {
        if (known.Places.All(place => place == placed.Module.Location))
        {
            return null;
        }

        var later = known.Stored == known.Found
            ? ""
            : $", and {(known.IsSure ? "will" : "may")} move to {known.Stored} at its next power-up";
        return $"{placed.Path} was last heard at {known.Found}{later}. "
            + $"The file has it at {placed.Module.Location}: edit the file once it has moved.";
    }

    /// <summary>
    /// Gives each move to its module in a whole configuration, before that is asked about or served. Nothing is stored
    /// or logged before <see cref="Apply"/>.
    /// </summary>
    internal void Assign(ModuleDirectory all)
    {
        lock (gate)
        {
            modules = all;
            var claims = moves.ConvertAll(move => (Move: move, Owner: move.FindOwner(all)));
            moves.Clear();
            foreach (var (move, owner) in claims)
            {
                var isSettled = owner is not null
                    && (move.IsOf(owner) || claims.Count(claim => claim.Owner == owner) == 1);
                var next = isSettled ? Move.Of(owner!, move.ToKnownLocations()) : Unclaim(move);
                isUnsaved |= next with { Places = move.Places } != move;
                moves.Add(next);
            }
        }
    }

    /// <summary>
    /// Where a module may be. An address that the file has since given to another module is no longer among them.
    /// </summary>
    internal KnownLocations Find(PlacedModule placed)
    {
        lock (gate)
        {
            var known = moves.Find(move => move.IsOf(placed))?.ToKnownLocations();
            var free = known?.Places.Where(place => !IsGivenToAnother(modules, placed, place)).ToList();
            if (known is null || free is not [var first, ..])
            {
                return KnownLocations.At(placed.Module.Location);
            }

            var stored = IsGivenToAnother(modules, placed, known.Stored) ? first : known.Stored;
            return known with { Places = free, Stored = stored };
        }
    }

    /// <summary>Whether the file has another module at a place to which this one may have moved.</summary>
    internal static bool IsGivenToAnother(ModuleDirectory file, PlacedModule placed, Location place)
    {
        var options = placed.Module.Options;
        if (place.Address == options.Address)
        {
            return false;
        }

        return file.Modules
            .Where(other => SharePort(placed.Bus, other.Bus))
            .Select(other => other.Module.Options)
            .Any(other => other.Protocol == options.Protocol && other.Address == place.Address);
    }

    /// <summary>Once the configuration is served: logs and stores what has come of <see cref="Assign"/>.</summary>
    internal void Apply()
    {
        lock (gate)
        {
            warnings.ForEach(logger.Moved);
            warnings.Clear();

            // Another model under the same name may be a slip that is undone, and so overrules nothing.
            var overruled = moves.RemoveAll(move => move.IsOverruledIn(modules));
            if (isUnsaved || overruled > 0)
            {
                _ = WriteAsync();
            }
        }
    }

    internal Task SaveAsync(PlacedModule placed, KnownLocations known)
    {
        lock (gate)
        {
            moves.RemoveAll(move => move.IsOf(placed));
            if (Describe(placed, known) is { } difference)
            {
                moves.Add(Move.Of(placed, known));
                if (known.IsSure)
                {
                    logger.Moved(difference);
                }
            }

            return WriteAsync();
        }
    }

    private static bool SharePort(BusConfig bus, BusConfig other) => bus.Port.Kind == PortKind.Serial
        ? bus.Port == other.Port
        : (bus.Port.Host, bus.Port.TcpPort) == (other.Port.Host, other.Port.TcpPort);

    private Move Unclaim(Move move)
    {
        if (!move.IsUnclaimed && !move.IsOverruledIn(modules))
        {
            warnings.Add($"{move.Bus}.{move.Module} on {move.Port} was last heard at {move.ToKnownLocations().Found}, "
                + "but no module in the file is surely that one. If it is still in use, give it those settings.");
        }

        return move with { IsUnclaimed = true };
    }

    private Task WriteAsync()
    {
        isUnsaved = false;
        var content = new MoveFile(MoveFile.FormatVersion, [.. moves]);
        saving = saving.ContinueWith(_ => file?.Write(content), TaskScheduler.Default);
        return saving;
    }
}
