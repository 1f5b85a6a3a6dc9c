namespace OpcBridge.Import.Kepware;

/// <summary>
/// The settings of a Kepware device that decide what its tags mean. The initial values are Kepware's defaults.
/// </summary>
public sealed record DeviceRules
{
    public bool ZeroBased { get; init; } = true;

    public bool ZeroBasedBits { get; init; } = true;

    public bool ModiconBits { get; init; }

    public bool SwapsBytes { get; init; }

    public bool FirstWordLow { get; init; } = true;

    public bool FirstDWordLow { get; init; } = true;

    public bool LongsAreDecimal { get; init; }

    /// <summary>The most registers in one read.</summary>
    public int BlockSize { get; init; } = 32;

    /// <summary>A rate in milliseconds that stands in for those of the tags.</summary>
    public int? ScanRate { get; init; }

    public bool PollsOnlyWatched { get; init; }

    /// <summary>The value of <c>dynamicTags</c>, under which an address means to a client what it did.</summary>
    public object DynamicTags
    {
        get
        {
            var map = new Entry(0, "").With("access", "read").With("firstOffset", ZeroBased ? null : 1)
                .With("firstBit", ZeroBasedBits ? null : 1).With("modiconBits", ModiconBits ? true : null)
                .With("swapHalves", FirstWordLow != FirstDWordLow ? true : null);
            return map.Keys.Count > 1 ? map : "read";
        }
    }

    public string Order => (FirstWordLow, SwapsBytes) switch
    {
        (false, false) => "ABCD",
        (true, false) => "CDAB",
        (false, true) => "BADC",
        (true, true) => "DCBA",
    };
}
