namespace OpcBridge.Import;

/// <summary>The types of tags, as a configuration spells them.</summary>
internal static class TagTypes
{
    public static int RegistersOf(string type) => type[^2..] switch
    {
        "64" => 4,
        "32" => 2,
        _ => 1,
    };
}
