namespace Tandem.Connections;

/// <summary>Lets a client resume a connection that another node has.</summary>
internal interface IResumeRelay
{
    /// <summary>Returns whether the link now leads there. If not, the connection is out of reach. Never fails.</summary>
    ValueTask<bool> TryRelayAsync(Link link, Hello hello);
}

/// <summary>The way from a link to a connection on another node.</summary>
internal interface IRelay
{
    ValueTask ForwardAsync(ReadOnlyMemory<byte> message);

    /// <summary>Tells that node that the client is there, and has it tell the client the same.</summary>
    ValueTask PingAsync();
}
