using OpcBridge.Core.Values;

namespace OpcBridge.History.Tests;

public class HistoryCsvTests
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @SUM(A1)", "\"' @SUM(A1)\"")]
    [InlineData("-2+cmd|x", "'-2+cmd|x")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("say \"hi\"\nthere", "\"say \"\"hi\"\"\nthere\"")]
    [InlineData("-1.5", "-1.5")]
    public void Text_stays_text_and_a_number_stays_a_number(string value, string cell)
    {
        using var csv = new StringWriter();

        HistoryCsv.Write([("A.B", new Sample(TypedValue.OfText(value), default, DateTime.UnixEpoch))], csv);

        Assert.Equal(
            $"time,node,value,status\r\n1970-01-01T00:00:00.0000000Z,\"ns=2;s=A.B\",{cell},Good\r\n", csv.ToString());
    }
}
