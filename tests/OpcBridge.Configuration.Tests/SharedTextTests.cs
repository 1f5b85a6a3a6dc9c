using OpcBridge.Configuration.Text;
using OpcBridge.Devices.Tags;

namespace OpcBridge.Configuration.Tests;

/// <summary>Small files that stand for large ones, through YAML aliases and profiles.</summary>
public sealed class SharedTextTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Tags_share_the_states_and_the_description_of_an_alias_across_modules()
    {
        var tags = TagsOf(modules: 3, """
            tags:
              - name: A
                table: holding
                offset: 0
                states: &states { 0: Off, 1: On }
                description: &text >
                  A block ends
                  in a line break.
              - { name: B, table: holding, offset: 1, type: int32, states: *states, description: *text }
            """);

        Assert.Equal(6, tags.Count);
        Assert.Equal(("On", "A block ends in a line break."), (tags[0].States![1], tags[0].Description));
        Assert.All(tags, tag => Assert.Same(tags[0].States, tag.States));
        Assert.All(tags, tag => Assert.Same(tags[0].Description, tag.Description));
    }

    [Fact]
    public void Tags_share_a_list_of_noValue()
    {
        var tags = TagsOf(modules: 1, """
            tags:
              - { name: A, table: holding, offset: 0, noValue: &none [0xFFFF, 0xFFFE] }
              - { name: B, table: holding, offset: 1, noValue: *none }
            """);

        Assert.Equal(2, tags[0].NoValues.Count);
        Assert.Same(tags[0].NoValues, tags[1].NoValues);
    }

    [Fact]
    public void A_noValue_that_a_tag_shares_with_its_group_must_still_suit_the_tag() => Assert.Contains(
        "The tag 'G.A' can never hold '70000'",
        Assert.Single(MistakesIn(modules: 1, """
            tags:
              - group: G
                noValue: &none [70000]
                tags: [{ name: A, table: holding, offset: 0, noValue: *none }]
            """)));

    [Theory]
    [InlineData("type: uint16")]
    [InlineData("type: int32, bits: [0, 7]")]
    [InlineData("type: int32, noValue: 70000")]
    public void Shared_states_must_fit_each_tag(string keys) => Assert.Contains(
        "The state '70000' is no number that the tag can hold",
        Assert.Single(MistakesIn(modules: 1, $$"""
            tags:
              - { name: A, table: holding, offset: 0, type: int32, states: &states { 70000: High } }
              - { name: B, table: holding, offset: 2, {{keys}}, states: *states }
            """)));

    [Fact]
    public void States_are_limited_over_all_modules()
    {
        var states = string.Join(", ", Enumerable.Range(0, 1024).Select(n => $"{n}: S"));
        var profile = $"tags:\n  - {{ name: T, table: holding, offset: 0, states: &s {{ {states} }} }}\n"
            + Lines(20, n => $"  - {{ name: T{n}, table: holding, offset: 0, bits: [0, {n + 12}], type: uint64, "
                + "states: *s }");

        var mistakes = MistakesIn(modules: 247, profile, module => $", noValue: {2000 + module}");

        Assert.Contains("more than the limit of 5,000,000 states", mistakes[0]);
    }

    [Fact]
    public void The_names_of_tags_are_limited_over_all_modules()
    {
        var group = string.Join('.', Enumerable.Repeat(new string('g', 256), 15));
        var profile = $"tags:\n  - group: {group}\n    table: holding\n    tags:\n"
            + Lines(100, n => $"      - {{ name: T{n}, offset: {n} }}");

        Assert.Contains("more than the limit of 64,000,000 characters", MistakesIn(modules: 247, profile)[0]);
    }

    [Fact]
    public void The_text_that_aliases_stand_for_is_limited() => Assert.Contains(
        "With its aliases expanded, the file holds more than the limit of 500,000,000 characters.",
        Assert.Single(SampleConfig.MistakesIn(
            $"a: &a {new string('x', 100_000)}\nb: &b [{Uses("a", 100)}]\nc: [{Uses("b", 100)}]\n")));

    [Fact]
    public void A_mistake_that_is_repeated_millions_of_times_is_not_looked_into_each_time()
    {
        var keys = string.Join(", ", Enumerable.Range(0, 100).Select(n => $"key{n}: 1"));
        var profile = $"tags:\n  - &t {{ name: T, table: holding, offset: 0, {keys} }}\n"
            + Lines(500, n => $"  - {{ <<: *t, name: T{n} }}");
        var before = GC.GetAllocatedBytesForCurrentThread();

        var mistakes = MistakesIn(modules: 247, profile);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000_000);
        Assert.Contains("'key0' is not a key of a tag", mistakes[0]);
    }

    [Fact]
    public void Of_thousands_of_wrong_aliases_the_first_get_a_suggestion()
    {
        var profile = "tags:\n" + Lines(20, n => $"  - {{ name: Group{n}.T, table: holding, offset: {n} }}");
        var aliases = "aliases:\n" + Lines(4000, n => $"  A{n}: K.M{n / 20}.Group{n % 20}");
        var mistakes = new Mistakes();

        ConfigReader.Parse(Configuration(200, profile) + aliases, folder.PathOf(""), mistakes);

        Assert.Equal(4000, mistakes.Count);
        Assert.EndsWith("Did you mean L.M0.Group0?", mistakes.InOrder[0].Message);
        Assert.EndsWith("Write it as Line1.Meter.", mistakes.InOrder[^1].Message);
    }

    [Fact]
    public void A_search_for_a_spelling_allocates_nothing_for_each_choice()
    {
        string[] choices = [.. Enumerable.Range(0, 10_000).Select(n => $"Line1.Meter{n}")];
        var before = GC.GetAllocatedBytesForCurrentThread();

        var closest = Spelling.Closest("line1.Metre5000", choices);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000);
        Assert.Equal("Line1.Meter5000", closest);
    }

    private static string Uses(string anchor, int count) => string.Join(", ", Enumerable.Repeat($"*{anchor} ", count));

    private static string Lines(int count, Func<int, string> line) =>
        string.Concat(Enumerable.Range(0, count).Select(n => line(n) + "\n"));

    private string Configuration(int modules, string profile, Func<int, string>? keys = null)
    {
        File.WriteAllText(folder.PathOf("p.yaml"), profile);
        return $"{SampleConfig.Server}\nbuses:\n  - name: L\n    port: COM1\n    modules:\n" + Lines(
            modules,
            n => $"      - {{ name: M{n}, model: modbus, address: {n + 1}, profile: p.yaml{keys?.Invoke(n)} }}");
    }

    private List<Tag> TagsOf(int modules, string profile)
    {
        var mistakes = new Mistakes();
        var config = ConfigReader.Parse(Configuration(modules, profile), folder.PathOf(""), mistakes);
        Assert.Empty(mistakes.InOrder);
        return [.. config!.Buses[0].Modules.SelectMany(module => module.Options.Profile!.Tags)];
    }

    private string[] MistakesIn(int modules, string profile, Func<int, string>? keys = null)
    {
        var mistakes = new Mistakes();
        Assert.Null(ConfigReader.Parse(Configuration(modules, profile, keys), folder.PathOf(""), mistakes));
        return [.. mistakes.InOrder.Select(mistake => mistake.Message)];
    }
}
