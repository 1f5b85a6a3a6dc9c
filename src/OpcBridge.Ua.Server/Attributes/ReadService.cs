using OpcBridge.Core.Access;
using OpcBridge.Core.Values;
using OpcBridge.Ua.Server.Nodes;
using OpcBridge.Ua.Server.Sessions;

namespace OpcBridge.Ua.Server.Attributes;

/// <summary>Read (Part 4, 5.11.2). Unless a source is stale, it completes without leaving the thread.</summary>
internal sealed class ReadService(AddressSpace space)
{
    public async Task<ServiceResponse> ReadAsync(ReadRequest request, RequestContext context)
    {
        if (request.MaxAge is not >= 0)
        {
            return StatusCodes.BadMaxAgeInvalid;
        }

        if (!request.TimestampsToReturn.IsValid())
        {
            return StatusCodes.BadTimestampsToReturnInvalid;
        }

        var targets = new ReadTarget[request.NodesToRead.Length];
        for (var i = 0; i < targets.Length; i++)
        {
            targets[i] = ReadTarget.Resolve(space, request.NodesToRead[i]);
        }

        // From this age on, the client is asking for whatever is cached.
        if (request.MaxAge < int.MaxValue)
        {
            await RefreshStaleSourcesAsync(targets, TimeSpan.FromMilliseconds(request.MaxAge));
        }

        return new Response(targets, request.TimestampsToReturn, context.Session.Caller.Role, context.Now);
    }

    private static Task RefreshStaleSourcesAsync(ReadTarget[] targets, TimeSpan maxAge)
    {
        var asked = new HashSet<IValueSource>(ReferenceEqualityComparer.Instance);
        var refreshes = new List<Task>();
        IValueSource? previous = null;
        foreach (var target in targets)
        {
            // Neighbours mostly share a source, which spares them the look-up.
            var source = target.Variable is { IsReadable: true } variable ? variable.Source : null;
            if (source is not null && source != previous && asked.Add(source) && !source.IsFresh(maxAge))
            {
                refreshes.Add(source.RefreshAsync());
            }

            previous = source;
        }

        return Task.WhenAll(refreshes);
    }

    /// <summary>A <see cref="ReadResponse"/> whose values go from their nodes straight into the message.</summary>
    private sealed record Response(ReadTarget[] Targets, TimestampsToReturn Timestamps, Role Role, DateTime Now)
        : ServiceResponse
    {
        public override NodeId EncodingId => ReadResponse.BinaryEncodingId;

        public override void Encode(UaWriter writer)
        {
            writer.WriteInt32(Targets.Length);
            foreach (ref readonly var target in Targets.AsSpan())
            {
                var value = target.Read(Role, Now);
                if (!target.Range.IsEverything || Timestamps != TimestampsToReturn.Both)
                {
                    value = Timestamps.Apply(target.Range.Apply(value));
                }

                value.Encode(writer);
            }

            // No diagnostics.
            writer.WriteInt32(0);
        }
    }
}
