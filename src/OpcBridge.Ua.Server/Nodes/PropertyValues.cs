using System.Runtime.CompilerServices;

namespace OpcBridge.Ua.Server.Nodes;

/// <summary>The arrays that standard properties hold.</summary>
internal static class PropertyValues
{
    private static readonly ConditionalWeakTable<IReadOnlyDictionary<long, string>, StrongBox<Variant>> Enums = [];

    public static Variant Strings(params string[] strings) =>
        Variant.FromArray(BuiltInType.String, Array.ConvertAll(strings, s => (Variant)s));

    public static Variant Texts(string[] texts) =>
        Variant.FromArray(BuiltInType.LocalizedText, Array.ConvertAll(texts, text => (Variant)new LocalizedText(text)));

    /// <summary>Variables that share a dictionary share its array, so the dictionary must never change.</summary>
    public static Variant EnumValues(IReadOnlyDictionary<long, string> names) =>
        Enums.GetValue(names, shared => new StrongBox<Variant>(NewEnumValues(shared))).Value;

    public static Variant Arguments(Argument[] arguments) =>
        Variant.FromArray(BuiltInType.ExtensionObject, Array.ConvertAll(arguments, Variant.FromStructure));

    private static Variant NewEnumValues(IReadOnlyDictionary<long, string> names) => Variant.FromArray(
        BuiltInType.ExtensionObject,
        [.. names.Select(name => Variant.FromStructure(new EnumValueType(name.Key, new(name.Value), default)))]);
}
