using System.Net;
using OpcBridge.Core.Statuses;
using OpcBridge.Core.Text;

namespace OpcBridge.Core.Auditing;

public enum AuditKind
{
    Write,
    Call,
    Login,
    Logout,

    /// <summary>
    /// Of a login, a session, a certificate, or a Write or Call as a whole. A refused item keeps its own kind.
    /// </summary>
    Refusal,

    /// <summary>Something that a reload has added, changed or removed, as its new value says.</summary>
    Reload,
}

/// <summary>
/// One line of the audit trail. Its texts have no control characters, and one that does not apply is empty.
/// </summary>
/// <param name="Time">When the result was known, in UTC.</param>
/// <param name="User">For a refused login, the name that was claimed.</param>
/// <param name="Client">The client's IP address.</param>
/// <param name="Node">The id of the variable or the method, such as <c>ns=2;s=Line1.Press</c>.</param>
/// <param name="OldValue">The value when the write was asked for, or the status if that was Bad.</param>
/// <param name="NewValue">The value that was asked for, or the arguments of a call.</param>
/// <param name="Detail">
/// The session's name, the certificate's subject or the reason; or how many records this one sums up.
/// </param>
public sealed record AuditRecord(
    DateTime Time,
    AuditKind Kind,
    string User,
    string Client,
    string Node,
    string OldValue,
    string NewValue,
    Status Result,
    string Detail)
{
    /// <summary>A longer text is cut to this length, and ends in an ellipsis.</summary>
    public const int MaxTextLength = 500;

    /// <summary>
    /// What the trail and its exports put before the path of a point, through whichever face it was reached.
    /// </summary>
    public const string PointPrefix = "ns=2;s=";

    /// <summary>The Bad results of a write or a call after which an output may have moved all the same.</summary>
    public static IReadOnlyList<Status> UncertainResults { get; } =
        [Status.BadTimeout, Status.BadDeviceFailure, Status.BadInternalError];

    /// <summary>Whether it tells of something that was asked for and did not happen.</summary>
    public bool IsRefusal => Kind == AuditKind.Refusal || !MayHaveActed(Result);

    public static bool MayHaveActed(Status result) => !result.IsBad() || UncertainResults.Contains(result);

    public static string TextOf(IPAddress? client) =>
        $"{(client is { IsIPv4MappedToIPv6: true } ? client.MapToIPv4() : client)}";

    /// <summary>The same record, with each text made fit to keep.</summary>
    public AuditRecord Cleaned() => this with
    {
        User = Clean(User),
        Node = Clean(Node),
        OldValue = Clean(OldValue),
        NewValue = Clean(NewValue),
        Detail = Clean(Detail),
    };

    private static string Clean(string text) => ForeignText.Printable(
        text.Length > MaxTextLength
            ? $"{text[..(MaxTextLength - (char.IsHighSurrogate(text[MaxTextLength - 2]) ? 2 : 1))]}…"
            : text,
        MaxTextLength);
}
