using Tandem.Buffers;

namespace Tandem.Connections;

/// <summary>Whether a message can take another frame, and if not, how to send it.</summary>
internal enum MessageState
{
    Open,
    Text,
    Binary,
}

/// <summary>Translates between one wire protocol and a connection.</summary>
internal interface ICodec
{
    /// <summary>Whether its clients acknowledge frames. If not, a frame is forgotten once written, and a lost link ends the connection.</summary>
    bool CanResume { get; }

    /// <summary>Whether its clients stay away when their open socket is closed for good. If not, they are refused before the upgrade.</summary>
    bool HeedsRefusal => true;

    /// <summary>For a protocol whose clients say no hello: the connection has been let in.</summary>
    void Opened(Connection connection)
    {
    }

    /// <summary>Reads one message. Its memory is valid until this completes.</summary>
    /// <exception cref="InvalidDataException">The message breaks the protocol.</exception>
    /// <exception cref="System.Text.Json.JsonException">Likewise.</exception>
    ValueTask ReadAsync(ReadOnlyMemory<byte> message, bool isBinary, Link link);

    /// <summary>Adds a frame to the message, or nothing if the protocol has no such frame. Runs under the outbox's lock.</summary>
    MessageState Write(in Frame frame, PooledBuffer message);

    /// <summary>
    /// Adds the next part of a large frame, for a link that takes parts, and returns where in the body that ends.
    /// Runs under the outbox's lock.
    /// </summary>
    int WritePart(in Frame frame, long number, int start, PooledBuffer message) => throw new NotSupportedException();
}
