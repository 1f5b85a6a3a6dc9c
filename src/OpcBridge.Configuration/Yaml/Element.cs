using System.Globalization;
using System.Security.Cryptography;

namespace OpcBridge.Configuration.Yaml;

/// <summary>A part of a YAML document, with the line that it starts on.</summary>
public abstract record Element(int Line)
{
    /// <summary>How many elements it holds with itself, counting each use of an alias in full.</summary>
    public int Size { get; init; } = 1;

    /// <summary>A hash of what it says, whatever its lines and comments.</summary>
    /// <param name="ignoredKeys">Keys that do not count, at any depth and in any letter case.</param>
    public string Digest(params string[] ignoredKeys)
    {
        using var hash = SHA256.Create();
        using (var output = new StreamWriter(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write)))
        {
            WriteTo(output, ignoredKeys);
        }

        return Convert.ToHexString(hash.Hash!);
    }

    private static void Write(StreamWriter output, char kind, string text)
    {
        Span<char> length = stackalloc char[10];
        text.Length.TryFormat(length, out var digits, provider: CultureInfo.InvariantCulture);
        output.Write(length[..digits]);
        output.Write(kind);
        output.Write(text);
    }

    private static bool IsAmong(string key, string[] keys)
    {
        foreach (var other in keys)
        {
            if (key.Equals(other, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private void WriteTo(StreamWriter output, string[] ignoredKeys)
    {
        switch (this)
        {
            case ScalarElement scalar:
                Write(output, scalar.Text is null ? '~' : '=', scalar.Text ?? "");
                return;
            case ListElement list:
                output.Write('[');
                list.Items.ForEach(item => item.WriteTo(output, ignoredKeys));
                break;
            case MapElement map:
                output.Write('{');
                foreach (var entry in map.Entries)
                {
                    if (!IsAmong(entry.Key, ignoredKeys))
                    {
                        Write(output, ':', entry.Key);
                        entry.Value.WriteTo(output, ignoredKeys);
                    }
                }

                break;
        }

        output.Write(';');
    }
}

/// <param name="Text">Null if the value is left empty.</param>
public sealed record ScalarElement(int Line, string? Text) : Element(Line);

/// <param name="ReadItems">It may parse them anew at each call.</param>
public sealed record ListElement(int Line, Func<List<Element>> ReadItems) : Element(Line)
{
    public ListElement(int line, List<Element> items)
        : this(line, () => items)
    {
    }

    public List<Element> Items => ReadItems();
}

public sealed record MapElement(int Line, List<MapEntry> Entries) : Element(Line);

public readonly record struct MapEntry(string Key, int Line, Element Value);
