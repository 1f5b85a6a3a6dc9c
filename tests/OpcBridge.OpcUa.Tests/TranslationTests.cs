using OpcBridge.Configuration;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Values;
using OpcBridge.Ua.Security;
using OpcBridge.Ua.Types;

namespace OpcBridge.OpcUa.Tests;

public class TranslationTests
{
    [Fact]
    public void Each_status_of_the_plant_has_the_standards_number_and_name() =>
        Assert.All(Enum.GetValues<Status>(), status => Assert.Equal(UaFace.NameOf(status), status.Name()));

    [Fact]
    public void The_configuration_offers_the_policies_that_the_server_has() =>
        Assert.Equal(SecurityPolicy.Secure.Select(policy => policy.Name), ServerConfig.SecurePolicies);

    [Fact]
    public void A_value_of_each_type_comes_back_as_it_went()
    {
        Variant[] values =
        [
            true, byte.MaxValue, short.MinValue, ushort.MaxValue, int.MinValue, uint.MaxValue, long.MinValue + 1,
            ulong.MaxValue, 0.1f, 0.1, "Kühl",
        ];

        Assert.All(values.Zip(Enum.GetValues<PointType>()), pair =>
        {
            var (scalar, array) = (pair.First, Variant.FromArray(pair.First.Type, pair.First, pair.First));
            Assert.Equal(scalar, Variants.Of(Variants.ToTyped(scalar, pair.Second)));
            Assert.Equal(array, Variants.Of(Variants.ToTyped(array, pair.Second)));
            Assert.Equal($"{array}", $"{Variants.ToTyped(array, pair.Second)}");
        });
    }
}
