namespace OpcBridge.Plant.Tests.WholePlant;

/// <summary>Simulated sites, each with a bridge and a clock of its own, with reloads and restarts.</summary>
internal sealed class PlantSimulation : IAsyncDisposable
{
    public PlantSimulation(int seed)
    {
        Sites = PlantLayout.Build(new Random(seed));
        foreach (var site in Sites)
        {
            site.Start();
        }
    }

    public IReadOnlyList<Site> Sites { get; }

    public int Reloads { get; private set; }

    public int Restarts { get; private set; }

    public async Task RunAsync(long transactions)
    {
        while (Sites.Sum(site => site.Transactions) < transactions)
        {
            var site = Sites.MinBy(site => site.Clock.Now)!;
            for (var end = site.Clock.Now + TimeSpan.FromSeconds(5); site.Clock.Now < end;)
            {
                switch (site.Step())
                {
                    case Interruption.Reload:
                        Reloads++;
                        await site.ReloadAsync();
                        break;
                    case Interruption.Restart:
                        Restarts++;
                        await RestartAsync();
                        break;
                }
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var site in Sites)
        {
            await site.KillAsync();
        }
    }

    private async Task RestartAsync()
    {
        foreach (var site in Sites)
        {
            await site.KillAsync();
            site.Start();
        }
    }
}
