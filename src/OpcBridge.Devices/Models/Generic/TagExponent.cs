using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Devices.Points;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Devices.Models.Generic;

/// <summary>Scales a tag by the power of ten in another, and says so if the two are not of one reply.</summary>
internal sealed class TagExponent
{
    /// <summary>How long a value that was read by itself follows an exponent that comes after it.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    private readonly TagGroup scaled;
    private bool isApart;

    public TagExponent(TagGroup scaled, TagGroup source)
    {
        (this.scaled, Source) = (scaled, source);
        source.Points[0].Changed += sample =>
        {
            if (isApart && scaled.IsFresh(LongestWait)
                && scaled.Points[0].Current.Status is Status.UncertainSubNormal or Status.BadWaitingForInitialData)
            {
                Show([], sample.Time);
            }
        };
    }

    public TagGroup Source { get; }

    /// <summary>The exponent of the value that is shown.</summary>
    public int Applied { get; private set; }

    /// <summary>The exponent as it was last read by itself; null if it is none.</summary>
    public int? Latest =>
        Source.Points[0].Current is { Status: Status.Good, Value: var value } ? Usable(value) : null;

    /// <summary>Gives the scaled tag the value of its data.</summary>
    /// <param name="companion">The exponent's registers, if they have come in the same reply.</param>
    public void Show(ReadOnlySpan<byte> companion, DateTime at)
    {
        isApart = companion.IsEmpty;
        var (exponent, status, _) = Source.Points[0].Current;
        (exponent, status) = isApart ? (exponent, status) : TagCodec.Decode(Source.Tag, companion);
        if (!status.IsGoodOrLastKnown() || Usable(exponent) is not { } power)
        {
            var isWild = status.IsGoodOrLastKnown() || status == Status.UncertainEngineeringUnitsExceeded;
            scaled.Points[0].Fail(isWild ? Status.BadOutOfRange : status, at);
            return;
        }

        (var value, status) = TagCodec.Decode(scaled.Tag, scaled.Data, Applied = power);
        scaled.Points[0].Set(value, isApart && status == Status.Good ? Status.UncertainSubNormal : status, at);
    }

    private static int? Usable(TypedValue exponent) =>
        Math.Abs(exponent.Number) <= EngineeringValue.LargestExponent ? (int)exponent.Number : null;
}
