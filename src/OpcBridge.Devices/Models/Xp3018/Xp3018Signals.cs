using OpcBridge.Core.Values;

namespace OpcBridge.Devices.Models.Xp3018;

/// <summary>The signals that a kind of XP3018 hardware can give.</summary>
/// <param name="Types">The output types that suit it, the factory's first.</param>
/// <param name="Spans">The signal of each output type; null where the manual promises none.</param>
internal sealed record Xp3018Signals(int[] Types, Scale?[] Spans)
{
    private static readonly Scale[] Usual =
        [new(4, 20, "mA"), new(0, 10, "mA"), new(0, 20, "mA"), new(1, 5, "V"), new(0, 5, "V")];

    public static IReadOnlyList<string> TypeNames { get; } =
        [.. Usual.Select(span => $"{span.Low}-{span.High} {span.Unit}")];

    public Scale Likeliest => Spans[Types[0]] ?? Usual[0];

    /// <param name="kind">The digit after the M of the model code, if it was given.</param>
    public static Xp3018Signals Of(string kind) => kind switch
    {
        "1" => new([0, 1, 2], [Usual[0], Usual[1], Usual[2], null, null]),
        "2" => new([4, 3], [null, null, null, Usual[3], Usual[4]]),

        // This hardware is set to 0-5 V to give 0-10 V.
        "3" => new([4], [null, null, null, null, new(0, 10, "V")]),

        // The module does not say which it is, so its type is taken at its word, and `check` asks for the whole code.
        _ => new([0, 1, 2, 3, 4], Usual),
    };
}
