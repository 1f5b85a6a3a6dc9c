using OpcBridge.Configuration.Text;
using OpcBridge.Import.Tables;

namespace OpcBridge.Import.Tests;

public class RegisterListTests
{
    private static readonly TableOptions Known =
        new() { FirstAddress = 1, Table = "holding", Order = "ABCD", Scale = ScaleMeaning.Divide };

    [Theory]
    [InlineData("Name,Address,Type,FC\nV,5,u16,3", "--first-address")]
    [InlineData("Name,Address,Type\nV,40001,u16", "--addresses")]
    [InlineData("Name,Address,Type,FC\nV,0010,u16,3", "--addresses")]
    [InlineData("Name,Address,Type\nV,0,u16", "--table")]
    [InlineData("Name,Address,Type,FC\nV,0,float,3", "--order")]
    [InlineData("Name,Address,Type,FC,Gain\nV,0,u16,3,10", "--scale")]
    [InlineData("Name,Address,Type,FC,Scale\nV,0,u16,3,10", "--scale")]
    [InlineData("Name,Address,Offset\nV,0,1", "--address-column")]
    [InlineData("Meter X\nName;Address;Type;FC;Scale\nV;0;s16;0x04;0,1", "input, offset: 0, type: int16, scale: 0.1 }")]
    [InlineData("Name,Reference,Type,R/W\nV,40011,word,R/W", "holding, offset: 10, type: uint16, writable: true }")]
    public void A_doubt_is_asked_about_and_what_is_clear_is_not(string text, string expected) =>
        Assert.Contains(expected, Import(text, new()));

    [Theory]
    [InlineData("V,0x10,u32,100,V", "offset: 15, type: uint32, scale: 0.01, unit: V }")]
    [InlineData("V,5.0,u16,,", "offset: 4, type: uint16 }")]
    [InlineData("V,5.0,u16,,\nW,5.1,u16,,", "Its address '5.0' is no single address")]
    [InlineData("V,1,int,,", "2: 'V' is left out: Its type 'int'")]
    [InlineData("V,1,u16,1.000,", "2: 'V' is left out: Its scale '1.000'")]
    [InlineData("V,1,u16,0,", "2: 'V' is left out: Its scale '0'")]
    [InlineData("V,1,u16,,0.1V", "seems to hold a scale")]
    [InlineData("V,1,u16,,.1 Hz", "seems to hold a scale")]
    [InlineData("V,1,u16,0,1,V", "more cells than headings")]
    [InlineData("V,1,u32,,\nW,2,u32,,", "3: 'W' is left out: Its registers overlap those on line 2")]
    [InlineData("Input registers\nV,1,u16,,", "names the input table")]
    public void A_row_is_right_or_left_out(string rows, string expected) =>
        Assert.Contains(expected, Import($"Name,Address,Type,Gain,Unit\n{rows}\n", Known));

    [Theory]
    [InlineData("A,0,u16,\"6 inch\nB,1,u16,x\nC,2,u16,pipe 6\"\n", true)]
    [InlineData("A,0,u16,\"0: off, 1: on\n2: slow, 3: fast\"\n", false)]
    public void Two_inch_signs_do_not_swallow_the_rows_between_them(string rows, bool isRefused) => Assert.Equal(
        isRefused, Sheet.FromCsv($"Name,Address,Type,Description\n{rows}", Known, new Mistakes()) is null);

    private static string Import(string text, TableOptions options)
    {
        var (notes, mistakes) = (new ImportNotes(), new Mistakes());
        var bus = new Entry(0, "L", "modules").With("name", "L").With("port", "COM1");
        bus.Items.Add(new Entry(0, "L.M", "tags").With("name", "M").With("model", "modbus").With("address", 1));
        if (new TableConverter(options, notes, mistakes).Fill(bus.Items[0], Sheet.FromCsv(text, options, mistakes)!)
            && bus.TagCount > 0)
        {
            var yaml = PlainDraft.Finish([bus], notes, "list.csv", mistakes)!;
            Assert.True(Schema.Accepts(yaml), yaml);
            return yaml;
        }

        return string.Concat(
            mistakes.InOrder.Select(m => m.Message).Concat(notes.InOrder.Select(note => $"{note.Line}: {note.Text}")));
    }
}
