namespace OpcBridge.Ua.Server.Tests.Nodes;

public class PropertyValuesTests
{
    [Fact]
    public void Variables_with_the_same_named_values_share_one_array()
    {
        var names = Enumerable.Range(0, 1000).ToDictionary(number => (long)number, number => $"State {number}");
        var first = PropertyValues.EnumValues(names);
        var before = GC.GetAllocatedBytesForCurrentThread();

        var second = PropertyValues.EnumValues(names);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);
        Assert.Equal(first, second);
        Assert.NotEqual(first, PropertyValues.EnumValues(new Dictionary<long, string> { [0] = "Off" }));
    }
}
