using System.Text;
using Tandem.Connections;
using Tandem.PubSub;

namespace Tandem.Downloads;

/// <summary>The files that this node has offered to browsers. It serves them in chunks, to whichever node gets the browser's request.</summary>
internal sealed class FileOffers(ConnectionServices services, NodeId node) : INodeHandler, IDisposable
{
    public const string Call = "download1";

    /// <summary>Answers with the media type, a line break and the name.</summary>
    public const string Open = "open";
    public const string Read = "read";
    public const string Close = "close";

    /// <summary>A browser fetches a file at once, so only one that never does has more waiting.</summary>
    private const int MostWaiting = 32;

    private readonly Lock gate = new();
    private readonly Dictionary<string, List<OfferedFile>> byOwner = [];

    public string Name => Call;

    public static string OwnerOf(Caller caller) => $"{caller.SessionId} {caller.UserTag}";

    public static byte[] Request(string verb, string ticket, string owner) => Encoding.UTF8.GetBytes($"{verb} {ticket} {owner}");

    /// <summary>Returns the ticket, which starts with this node's id and is of use to this session and user alone.</summary>
    public string Offer(Caller to, FileSource source)
    {
        var file = new OfferedFile(this, services, node.Value + RandomId.Create(), OwnerOf(to), source);
        OfferedFile? oldest;
        lock (gate)
        {
            var files = byOwner[file.Owner] = byOwner.GetValueOrDefault(file.Owner) ?? [];
            files.Add(file);
            oldest = files.Count(other => other.IsWaiting) > MostWaiting ? files.Find(other => other.IsWaiting) : null;
        }

        oldest?.Evict();
        file.Wait();
        return file.Ticket;
    }

    public void Forget(OfferedFile file)
    {
        lock (gate)
        {
            if (byOwner.TryGetValue(file.Owner, out var files) && files.Remove(file) && files is [])
            {
                byOwner.Remove(file.Owner);
            }
        }
    }

    public async ValueTask<ReadOnlyMemory<byte>> HandleAsync(ReadOnlyMemory<byte> request, CancellationToken cancellationToken)
    {
        var words = Encoding.UTF8.GetString(request.Span).Split(' ', 3);
        switch (words[0], Find(words[1], words[2]))
        {
            case (Open, { } file) when file.TryOpen():
                return Chunk.Of(ChunkKind.More, new(Encoding.UTF8.GetBytes($"{file.Source.ContentType}\n{file.Source.Name}"))).Encoded;
            case (Read, { } file):
                return (await file.ReadAsync(cancellationToken)).Encoded;
            case (Close, { } file):
                file.Evict();
                break;
        }

        return Chunk.Of(ChunkKind.Gone).Encoded;
    }

    public void Dispose()
    {
        OfferedFile[] left;
        lock (gate)
        {
            left = [.. byOwner.Values.SelectMany(files => files)];
        }

        Array.ForEach(left, static file => file.Evict());
    }

    private OfferedFile? Find(string ticket, string owner)
    {
        lock (gate)
        {
            return byOwner.GetValueOrDefault(owner)?.Find(file => RandomId.Matches(file.Ticket, ticket));
        }
    }
}
