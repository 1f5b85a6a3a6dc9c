using OpcBridge.Configuration.Text;
using OpcBridge.Import.Kepware;

namespace OpcBridge.Import.Tests;

public sealed class TagListTests
{
    private const string Header =
        "Tag Name,Address,Data Type,Respect Data Type,Client Access,Scan Rate,Scaling,Raw Low,Raw High,Scaled "
        + "Low,Scaled High,"
            + "Scaled Data Type,Clamp Low,Clamp High,Eng Units,Description,Negate Value\n";

    private const string Sound = "Sound,400900,Word,1,RO,100\n";

    [Theory]
    [InlineData("000001,Boolean,1,R/W", "table: coil, offset: 0, writable: true")]
    [InlineData("100017,Default,1,R/W", "table: discrete, offset: 16")]
    [InlineData("30001,FLOAT,1,RO", "table: input, offset: 0, type: float32")]
    [InlineData("465536,Short,1,WO", "table: holding, offset: 65535, type: int16, writable: true, readable: false")]
    [InlineData("H402102.A,Boolean,1,RO", "table: holding, offset: 8449, bit: 10")]
    [InlineData("40001.20H,String,1,RO", "table: holding, offset: 0, type: string, length: 20")]
    [InlineData("40001.20L,String,1,RO", "table: holding, offset: 0, type: string, length: 20, order: BADC")]
    [InlineData("400011 [4],Long Array,1,RW", "table: holding, offset: 10, type: int32, count: 4, writable: true")]
    [InlineData("４０００２,Ｗｏｒｄ,1,RO", "table: holding, offset: 1, type: uint16")]
    [InlineData(
        "40001,Word,1,RO,100,Linear,0,0xFF,0,1,,1.0,0.0",
        "table: holding, offset: 0, type: uint16, scale: { raw: [0, 255], to: [0, 1], clamp: low }")]
    [InlineData("40001,LBCD,1,RO", "table: holding, offset: 0, type: bcd32")]
    [InlineData(
        "40001,Word,1,RO,100,Square Root,0,4095,0,10,Float,1,0,V,,1",
        "table: holding, offset: 0, type: uint16, scale: { raw: [0, 4095], to: [0, -10], curve: sqrt, clamp: low, "
            + "type: float32 }, unit: V")]
    public void A_tag_keeps_its_place_type_access_and_scaling(string cells, string keys)
    {
        var result = Imported.List($"{Header}{Sound}T,{cells}");

        Assert.Equal([$"name: T, {keys}"], result.Tags[1..]);
        Assert.Empty(result.ImportNotes);
        Assert.Contains("order: CDAB\n", result.Yaml);
    }

    [Theory]
    [InlineData("T,K0001,Word,1,RO", "no Modbus address")]
    [InlineData("T,400000,Word,1,RO", "outside its table")]
    [InlineData("T,40001.16,Boolean,1,RO", "outside its table")]
    [InlineData("T,40001,Date,1,RO", "'Date' is no type")]
    [InlineData("T,40001,Boolean,1,RO", "needs a bit")]
    [InlineData("T,00001,Float,1,RO", "does not fit")]
    [InlineData("T,17,Word,1,RO", "does not fit")]
    [InlineData("T,40001,Word,1,RO,100,Linear,0,,0,1", "Raw High")]
    [InlineData("T,40001,Word,1,RO,100,Linear,0,4095,0,2,5,Double,1,1,V,Text,0", "more cells")]
    [InlineData("SOUND,40001,Word,1,RO", "taken by the tag on line 2")]
    [InlineData("_T,40001,Word,1,RO", "_")]
    [InlineData("T,465536,Float,1,RO", "'L.M.T' is left out")]
    public void What_cannot_be_carried_over_is_listed_with_its_row_and_reason(string row, string reason)
    {
        var result = Imported.List($"{Header}{Sound}\n{row}");

        Assert.StartsWith("name: Sound,", Assert.Single(result.Tags));
        Assert.Matches("^4: .* is left out: ", Assert.Single(result.ImportNotes));
        Assert.Contains(reason, result.ImportNotes[0]);
    }

    [Fact]
    public void A_list_that_a_spreadsheet_saved_reads_as_the_clean_one() => Assert.Equal(
        Imported.List($"{Header}\"A.B\",\"40001\",Word,1,RO,100,Linear,0,4095,0,2.5,Double,0,0,\"\",\"\",0").Yaml,
        Imported.List(
            $"sep=;\nPlant 7;;\n\n{Header.ToUpperInvariant().Replace(',', ';')};;;\nA.B; "
                + "40001;WORD;1;ro;100;linear;0;4.095;0;2,5\n;;;;\n").Yaml);

    [Fact]
    public void A_number_that_nothing_in_the_file_explains_is_not_guessed_at() => Assert.Contains(
        "'4.095' may have a decimal mark",
        Assert.Single(
            Imported.List($"{Header}{Sound}T,40001,Word,1,RO,100,Linear,0,4.095,0,10".Replace(',', ';')).ImportNotes));

    [Fact]
    public void Addresses_that_lost_their_zeros_are_mended_only_where_they_can_mean_one_thing()
    {
        var result = Imported.List($"{Header}A,1,Boolean,1,R/W\nB,10001,Boolean,1,R/W");

        Assert.Equal(["name: A, table: coil, offset: 0, writable: true"], result.Tags);
        Assert.Collection(result.ImportNotes, a => Assert.Contains("the coil 000001", a), b =>
            Assert.Matches("left out.*the coil 010001", b));
    }

    [Fact]
    public void The_rules_of_the_device_move_addresses_bits_and_halves() => Assert.Equal(
        [
            "name: A, table: holding, offset: 1, bit: 15",
            "name: B, table: holding, offset: 2, type: float64, swapHalves: true",
        ],
        Imported.List(
            $"{Header}A,40001.1,Boolean,1,RO\nB,40002,Double,1,RO",
            new() { ZeroBased = false, ZeroBasedBits = false, ModiconBits = true, FirstDWordLow = false }).Tags);

    [Fact]
    public void Text_stays_text_in_values_and_in_remarks()
    {
        var result = Imported.List(
            $"{Header}null,40001,Word,1,RO,100,,,,,,,,,%,\"a: \"\"b\"\" }} #c\\\nd\"\n\"X\nbuses: \u001b[2J\",?,Word");

        Assert.Equal(
            """name: "null", table: holding, offset: 0, type: uint16, unit: "%", description: "a: \"b\" } #c\\ d" """
                .TrimEnd(), result.Tags[0]);
        Assert.StartsWith(@"4: 'L.M.X\u000Abuses: \u001B[2J' is left out", Assert.Single(result.ImportNotes));
    }

    [Theory]
    [InlineData("Name,Register\nA,1", 0, "Tag Name and Address")]
    [InlineData("Tag Name,Address,address\nA,40001,40002", 1, "twice")]
    [InlineData("Tag Name,Address,Description\nA,40001,\"open\nB,40002,\"b\"\n", 2, "not closed")]
    public void What_is_no_tag_list_says_why(string text, int line, string cause)
    {
        var mistakes = new Mistakes();

        Assert.Null(TagList.Read(text, new ImportNotes(), mistakes));
        Assert.Equal(line, Assert.Single(mistakes.InOrder).Line);
        Assert.Contains(cause, mistakes.InOrder[0].Message);
    }
}
