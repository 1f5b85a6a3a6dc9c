namespace OpcBridge.Bus;

/// <summary>Steps a line and ages its values, from its start until it is stopped.</summary>
public interface ILineRunner
{
    void Start();

    /// <summary>Runs a change under the line's lock, once the step in hand has ended. From any thread.</summary>
    /// <remarks>The line does nothing else meanwhile, so the change must be short.</remarks>
    Task BetweenStepsAsync(Action change);

    /// <summary>Lets the step in hand finish.</summary>
    Task StopAsync();
}
