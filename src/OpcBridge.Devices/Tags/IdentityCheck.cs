using OpcBridge.Core.Statuses;

namespace OpcBridge.Devices.Tags;

/// <summary>A register by which a device shows that it is the one that its profile describes.</summary>
public sealed record IdentityCheck(Tag Tag)
{
    /// <summary>The ends of what a number may be.</summary>
    public (double Low, double High) Range { get; init; }

    /// <summary>What a string must hold, in any letter case.</summary>
    public string? Contains { get; init; }

    /// <summary>Whether it is the other way round: a device with such a value is another.</summary>
    public bool IsExcluding { get; init; }

    /// <summary>Whether a device that refuses the read passes.</summary>
    public bool IsOptional { get; init; }

    /// <summary>What to do about a device that fails, in a sentence.</summary>
    public string Advice { get; init; } = "Check the model and the address.";

    internal string? ProblemOf(ReadOnlySpan<byte> data)
    {
        var (value, status) = TagCodec.Decode(Tag, data);
        var fits = status == Status.Good && (Contains is null
            ? value.Number >= Range.Low && value.Number <= Range.High
            : value.Text.Contains(Contains, StringComparison.OrdinalIgnoreCase));
        var shown = string.Concat($"{value}".Select(one => char.IsControl(one) ? '?' : one));
        return fits != IsExcluding
            ? null
            : $"Its register {Tag.Offset} holds '{shown}', which is not as its model has it. {Advice}";
    }
}
