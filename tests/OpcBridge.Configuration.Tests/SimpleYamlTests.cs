using OpcBridge.Configuration.Text;
using OpcBridge.Configuration.Yaml;

namespace OpcBridge.Configuration.Tests;

/// <summary>YamlDotNet is the judge of what a text means.</summary>
public class SimpleYamlTests
{
    private static readonly string[] Samples =
    [
        File.ReadAllText(Repository.PathOf("config/example.yaml")),
        """
        # A plant
        server: { endpoint: opc.tcp://0.0.0.0:4840, security: [None, 'a # b'] }
        buses:
        - name: Kühl haus  # cold
          port: "/dev/tty 1"
          modules:
            - { name: M, address: -1, tags: [
                { a: 1 },  # one
                { "b": [x, null] }] }
            - plain, with [brackets]
          last: null
        """,
        """{ "a": [1, { "b": "c" }], "d": true }""",
    ];

    private static readonly string[] Pieces =
    [
        " ", "  ", "\n", "\r\n", "\n  ", "\n    ", "- ", "-", ":", ": ", "#", " #", ",", "[", "]", "{", "}", "'", "\"",
        "\\",
        "?", "&a", "*a", "!", "|", ">", "%", "~", "null", "a", "k: v", "<<: ", "---", "...", "\t", "é", "\u00A0", "@",
    ];

    [Fact]
    public void Usual_files_are_simple() => Assert.All(Samples, text => Assert.NotNull(SimpleYaml.TryParse(text)));

    [Fact]
    public void Whatever_it_reads_it_reads_as_the_full_parser_does()
    {
        var (random, read) = (new Random(1), 0);
        for (var i = 0; i < 40_000; i++)
        {
            var text = Samples[i % Samples.Length];
            for (var edits = random.Next(4); edits > 0; edits--)
            {
                var at = random.Next(text.Length);
                text = text.Remove(at, Math.Min(random.Next(4), text.Length - at)).Insert(
                    at, random.GetItems(Pieces, 1)[0]);
            }

            if (SimpleYaml.TryParse(text) is { } simple)
            {
                var mistakes = new Mistakes();
                var full = DocumentParser.ParseAsItIs(text, mistakes);
                Assert.True(mistakes.Count == 0 && Describe(full!) == Describe(simple), text);
                read++;
            }
        }

        Assert.InRange(read, 12_000, 35_000);
    }

    [Fact]
    public void A_list_that_is_parsed_only_when_it_is_used_reads_the_same()
    {
        var tags = Enumerable.Range(0, 60).Select(i => $"{{ name: T{i}, tags: [{i}] }}").ToList();
        var text = $"a:\n  tags:\n  - {string.Join("\n  - ", tags)}\nb: {{ tags: [\n {string.Join(",\n ", tags)}] }}\n"
            + "c: { tags: [1] }\ntags: none\n";

        var deferred = SimpleYaml.TryParse(text, deferredKey: "tags")!;

        Assert.Equal(Describe(SimpleYaml.TryParse(text)!), Describe(deferred));
        Assert.Null(SimpleYaml.TryParse(text.Replace("T59,", "T59,,"), deferredKey: "tags"));
    }

    private static string Describe(Element element) => $"{element.Line}/{element.Size}" + element switch
    {
        MapElement map =>
            $"{{{string.Join(',', map.Entries.Select(one => $"{one.Line}<{one.Key}>{Describe(one.Value)}"))}}}",
        ListElement list => $"[{string.Join(',', list.Items.Select(Describe))}]",
        _ => ((ScalarElement)element).Text is { } text ? $"<{text}>" : "~",
    };
}
