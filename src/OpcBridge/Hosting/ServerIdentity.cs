using System.Net;
using System.Net.NetworkInformation;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using OpcBridge.Configuration;
using OpcBridge.Core;
using OpcBridge.Core.Access;
using OpcBridge.OpcUa;
using OpcBridge.Plant.Access;
using OpcBridge.Ua.Security;
using OpcBridge.Ua.Server.Options;

namespace OpcBridge.Hosting;

/// <summary>The server's own certificate, and all else that its security takes from disk.</summary>
internal static class ServerIdentity
{
    /// <summary>
    /// Makes the certificate if there has never been one. It is not replaced unasked, because each client has pinned
    /// it.
    /// </summary>
    /// <exception cref="InvalidDataException">A stored file is unfit.</exception>
    public static SecurityOptions Open(ServerConfig server, string configPath, ILogger logger)
    {
        var (pki, users) = (new PkiStore(server.Pki), new UserDirectory(server.Data, logger));
        var certificate = pki.LoadOwn();
        if (certificate is null)
        {
            certificate = Create(server, UaFace.DefaultUri, SecurityPolicy.SmallestKey);
            logger.CertificateCreated(pki.CertificatePath, certificate.Thumbprint);
        }

        foreach (var host in server.HostNames.Where(host =>
            !certificate.MatchesHostname(host, allowWildcards: false, allowCommonName: false)))
        {
            logger.HostNotInCertificate(host, Command("cert renew", configPath));
        }

        if (!OperatingSystem.IsWindows() && File.GetUnixFileMode(pki.KeyPath).HasFlag(UnixFileMode.OtherRead))
        {
            logger.KeyIsExposed(pki.KeyPath);
        }

        if (server.Anonymous == Role.None && users.IsEmpty)
        {
            logger.NobodyCanLogIn(Command("user add NAME --role operator", configPath));
        }

        return new SecurityOptions(certificate, pki, users)
        {
            Issuers = pki.LoadOwnIssuers(certificate),
            Policies = [.. server.Security.Select(name =>
                SecurityPolicy.Secure.Append(SecurityPolicy.None).Single(policy => policy.Name == name))],
            Tolerance = server.Tolerance,
            TrustCommand = thumbprint => Command($"cert trust {thumbprint}", configPath),
        };
    }

    public static X509Certificate2 Create(ServerConfig server, string applicationUri, int keySize)
    {
        var certificate = Certificates.CreateSelfSigned(
            Product.Name, applicationUri, HostsOf(server), keySize, DateTimeOffset.UtcNow);
        var pki = new PkiStore(server.Pki);
        pki.CreateFolders();
        pki.SaveOwn(certificate);

        // Nobody can have pinned the new certificate for the page.
        Directory.CreateDirectory(PageCertificate.FolderIn(server.Pki));
        return certificate;
    }

    /// <summary>The names and addresses that a certificate of this computer should bear.</summary>
    public static IEnumerable<string> HostsOf(ServerConfig server)
    {
        var endpoint = new Uri(server.Endpoint).IdnHost;
        var reachedAs = endpoint is "0.0.0.0" or "::" ? LocalAddresses() : [endpoint];
        return new[] { Dns.GetHostName(), "localhost" }.Concat(reachedAs).Concat(server.HostNames)
            .Where(host => System.Text.Ascii.IsValid(host));
    }

    public static string Command(string words, string configPath) =>
        $"opcbridge {words} --config "
        + $"{(Path.GetFullPath(configPath) is var path && path.Contains(' ') ? $"\"{path}\"" : path)}";

    private static IEnumerable<string> LocalAddresses() =>
        from adapter in NetworkInterface.GetAllNetworkInterfaces()
        from unicast in adapter.GetIPProperties().UnicastAddresses
        where !unicast.Address.IsIPv6LinkLocal
        select unicast.Address.ToString();
}
