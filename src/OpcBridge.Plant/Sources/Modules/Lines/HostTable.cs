using System.Net;
using System.Net.Sockets;
using OpcBridge.Configuration;

namespace OpcBridge.Plant.Sources.Modules.Lines;

/// <summary>Tells which ports of a configuration are one and the same, however their hosts are written.</summary>
public sealed class HostTable
{
    private static readonly TimeSpan LongestLookUp = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, IPAddress[]> addresses;

    /// <param name="resolve">
    /// Looks a name up, which is done only if another host has the same TCP port. Null to ask nobody.
    /// </param>
    public HostTable(IEnumerable<PortAddress> ports, Func<string, Task<IPAddress[]>>? resolve)
    {
        var lookUps = ports.Where(port => port.Kind != PortKind.Serial)
            .GroupBy(port => port.TcpPort, port => port.Host)
            .Where(hosts => hosts.Distinct().Count() > 1)
            .SelectMany(hosts => hosts)
            .Distinct()
            .ToDictionary(host => host, host => LookUpAsync(host, resolve));
        Task.WaitAny([Task.WhenAll(lookUps.Values)], LongestLookUp);
        addresses = lookUps.ToDictionary(
            pair => pair.Key, pair => pair.Value.IsCompletedSuccessfully ? pair.Value.Result : []);
    }

    /// <summary>A name that cannot be looked up has no address.</summary>
    public static async Task<IPAddress[]> ByDnsAsync(string host)
    {
        try
        {
            return await Dns.GetHostAddressesAsync(host);
        }
        catch (Exception e) when (e is SocketException or ArgumentException)
        {
            return [];
        }
    }

    public bool AreSame(PortAddress a, PortAddress b)
    {
        if (a.Kind != b.Kind || a.TcpPort != b.TcpPort)
        {
            return false;
        }

        if (a.Kind == PortKind.Serial)
        {
            return a.Text == b.Text;
        }

        return a.Host == b.Host || addresses[a.Host].Intersect(addresses[b.Host]).Any();
    }

    private static Task<IPAddress[]> LookUpAsync(string host, Func<string, Task<IPAddress[]>>? resolve)
    {
        if (host == "localhost")
        {
            return Task.FromResult<IPAddress[]>([IPAddress.Loopback]);
        }

        if (IPAddress.TryParse(host, out var address))
        {
            return Task.FromResult<IPAddress[]>([address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address]);
        }

        return resolve?.Invoke(host) ?? Task.FromResult<IPAddress[]>([]);
    }
}
