using OpcBridge.Core.Statuses;

namespace OpcBridge.Plant.Tests.WholePlant;

public class WholePlantTests(ITestOutputHelper output)
{
    private const int SeedsInCi = 4;

    private static readonly long Transactions =
        long.TryParse(Environment.GetEnvironmentVariable("PLANT_TRANSACTIONS"), out var count) ? count : 300_000;

    /// <summary>PLANT_SEEDS names others, as a range such as 100-199.</summary>
    public static TheoryData<int> Seeds =>
        (Environment.GetEnvironmentVariable("PLANT_SEEDS") ?? $"1-{SeedsInCi}").Split('-').Select(int.Parse)
            .ToList() is [var first, .., var last]
            ? [.. Enumerable.Range(first, last - first + 1)]
            : throw new FormatException("PLANT_SEEDS must be a range, such as 100-199.");

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task No_mix_of_faults_reloads_and_clients_breaks_an_invariant(int seed)
    {
        await using var plant = new PlantSimulation(seed);

        await plant.RunAsync(Transactions);

        var checkers = plant.Sites.SelectMany(site => site.Checkers).ToList();
        long Total(Status outcome) => checkers.Sum(checker => checker.Outcomes.GetValueOrDefault(outcome));
        string Show(Status outcome) => $"{Total(outcome)} {outcome}";
        var safeChecks = checkers.OfType<GuardedModuleChecker>().Sum(checker => checker.SafeChecks);
        output.WriteLine(
            $"{plant.Reloads} reloads, {plant.Restarts} restarts, {safeChecks} checks of safe values, "
                + $"{string.Join(", ", Enum.GetValues<Status>().Where(o => Total(o) > 0).Select(Show))}");
        Assert.InRange(plant.Reloads, 20, int.MaxValue);
        Assert.InRange(Total(Status.Good), 2000, long.MaxValue);
        Assert.All(
            [Status.BadTimeout, Status.BadNoCommunication, Status.BadDeviceFailure],
            outcome => Assert.InRange(Total(outcome), 5, long.MaxValue));
        Assert.All(checkers.OfType<GuardedModuleChecker>(), checker => Assert.True(checker is { PulseEnds: > 5 }));
        Assert.All(checkers, checker => Assert.InRange(checker.HealthyChecks, 20, long.MaxValue));

        // A trip must outlast the printed bound on a recovered line to be judged, which not every seed brings about.
        Assert.True(safeChecks > 0 || seed > SeedsInCi);
    }
}
