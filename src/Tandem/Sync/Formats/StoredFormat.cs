using System.Text.Json;
using Tandem.Buffers;
using Tandem.Json;

namespace Tandem.Sync;

/// <summary>The snapshots and entries that a store holds. Each starts with the version of its format. A reader passes over further items at the end of a record or a step.</summary>
internal static class StoredFormat
{
    private const int Version = 1;

    public static byte[] WriteSnapshot(State state, (string Writer, WriterMark Mark)[] writers)
    {
        using var output = Open();
        output.Write(",["u8);
        foreach (var (writer, mark) in writers)
        {
            output.WriteItem(writer);
            output.WriteItem(mark.Counter);
            output.WriteItem(mark.Skipped);
        }

        output.Write((byte)']');
        var nodes = new NodeWriter(output, forBrowser: false);
        nodes.WriteTable(state.Downwards(State.RootId));
        nodes.WriteNames();
        output.Write((byte)']');
        return output.ToArray();
    }

    public static (State State, Writers? Writers) ReadSnapshot(Replica replica, byte[] snapshot)
    {
        using var json = Parse(snapshot);
        var items = json.RootElement;
        var reader = new NodeReader(replica, items[2], items.GetArrayLength() > 3 ? items[3] : default, browsers: null);
        reader.ReadRoot();
        var state = State.Empty.WithAll(reader.Nodes);
        return (Edit.Run(state, reader.ReadCarried()), WritersIn(items));
    }

    public static Writers ReadWriters(byte[] snapshot)
    {
        using var json = Parse(snapshot);
        return WritersIn(json.RootElement);
    }

    public static (string Writer, long Counter) ReadWriter(byte[] entry)
    {
        using var json = Parse(entry);
        return (json.RootElement[1].GetString()!, json.RootElement[2].GetInt64());
    }

    public static byte[] WriteEntry(Change change)
    {
        using var output = Open();
        output.WriteItem(change.Writer);
        output.WriteItem(change.Counter);
        WriteText(output, change.Author.UserId);
        WriteText(output, change.Author.ConnectionId);
        output.WriteItem(change.Author.IsBrowser ? 1 : 0);
        new NodeWriter(output, forBrowser: false).WriteOps(change.Ops);
        if (change.Implied.Count > 0)
        {
            new NodeWriter(output, forBrowser: false).WriteOps(change.Implied);
        }

        output.Write((byte)']');
        return output.ToArray();
    }

    /// <summary>Applies the entry's steps to <paramref name="edit"/>, and returns the rest of it, and whether a step found its target gone.</summary>
    public static (Change Change, bool MissedTarget) ReadEntry(Replica replica, byte[] entry, Edit edit)
    {
        using var json = Parse(entry);
        var items = json.RootElement;
        if (items.GetArrayLength() > 7)
        {
            edit.ApplyAll(items[7].EnumerateArray().SelectMany(op => OpReader.ReadImplied(replica, op, edit)));
        }

        var missedTarget = false;
        foreach (var op in items[6].EnumerateArray())
        {
            missedTarget |= edit.State.Find(op[1].GetInt64()) is null;
            edit.ApplyAll(OpReader.Read(replica, op, edit, fromBrowser: false));
        }

        return (new(items[1].GetString()!, items[2].GetInt64(), new(items[3].GetString(), items[4].GetString(), items[5].GetInt32() == 1), []), missedTarget);
    }

    private static Writers WritersIn(JsonElement snapshot)
    {
        var writers = new Writers();
        foreach (var mark in snapshot[1].EnumerateArray().Chunk(3))
        {
            writers[mark[0].GetString()!] = new(mark[1].GetInt64(), mark[2].GetInt64());
        }

        return writers;
    }

    private static PooledBuffer Open()
    {
        var output = PooledBuffer.Rent();
        output.Write((byte)'[');
        output.WriteItem(Version);
        return output;
    }

    private static void WriteText(PooledBuffer output, string? text)
    {
        if (text is null)
        {
            output.Write(",null"u8);
        }
        else
        {
            output.WriteItem(text);
        }
    }

    private static JsonDocument Parse(byte[] bytes)
    {
        var json = StoredJson.Parse(bytes);
        return json.RootElement[0].GetInt32() is var version && version == Version
            ? json
            : throw new InvalidDataException($"A shared object is stored in format {version}, but this release of Tandem reads format {Version}.");
    }
}
