using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace Tandem.Mongo.Tests;

/// <summary>
/// Not a database: it speaks enough of the wire protocol for the real driver to connect, stores nothing, and says that each
/// write worked. It is for faults, which a real server would not produce on demand.
/// </summary>
internal sealed class MockMongo : IDisposable
{
    private const int OpReply = 1;
    private const int OpQuery = 2004;
    private const int OpMessage = 2013;

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<string> commands = new();

    public MockMongo()
    {
        listener.Start();
        _ = AcceptAsync();
    }

    public string Url => $"mongodb://{listener.LocalEndpoint}/shop";

    /// <summary>The error with which it answers <c>createIndexes</c>.</summary>
    public int? IndexError { get; set; }

    /// <summary>While true, it closes each connection instead of answering.</summary>
    public bool IsDown { get; set; }

    /// <summary>Says which commands get no answer.</summary>
    public Predicate<string> Ignores { get; set; } = _ => false;

    public int CountOf(string command) => commands.Count(name => name == command);

    public void Dispose() => listener.Dispose();

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await listener.AcceptSocketAsync());
        }
    }

    // It ends with an exception when the driver hangs up.
    private async Task ServeAsync(Socket socket)
    {
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        var header = new byte[16];
        while (true)
        {
            await stream.ReadExactlyAsync(header);
            var body = new byte[BinaryPrimitives.ReadInt32LittleEndian(header) - header.Length];
            await stream.ReadExactlyAsync(body);
            if (IsDown)
            {
                return;
            }

            // A query has flags, a name and two numbers before its document. A message has flags and its section's kind.
            var isQuery = BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(12)) == OpQuery;
            var command = BsonSerializer.Deserialize<BsonDocument>(body[(isQuery ? Array.IndexOf(body, (byte)0, 4) + 9 : 5)..]).GetElement(0).Name;
            commands.Enqueue(command);
            if (!Ignores(command))
            {
                byte[] start = isQuery ? [.. new byte[16], 1, 0, 0, 0] : new byte[5];
                byte[] reply = [.. new byte[8], .. header[4..8], .. new byte[4], .. start, .. AnswerTo(command).ToBson()];
                BinaryPrimitives.WriteInt32LittleEndian(reply, reply.Length);
                BinaryPrimitives.WriteInt32LittleEndian(reply.AsSpan(12), isQuery ? OpReply : OpMessage);
                await stream.WriteAsync(reply);
            }
        }
    }

    private BsonDocument AnswerTo(string command) => BsonDocument.Parse(command switch
    {
        "hello" or "isMaster" => "{ok: 1, ismaster: true, isWritablePrimary: true, minWireVersion: 0, maxWireVersion: 21, connectionId: 1}",
        "createIndexes" when IndexError is { } code => $"{{ok: 0, code: {code}, errmsg: 'Refused'}}",
        "find" => "{ok: 1, cursor: {id: NumberLong(0), ns: 'shop.tandem_sessions', firstBatch: []}}",
        _ => "{ok: 1, n: 1, nModified: 1}",
    });
}
