using System.Runtime.InteropServices;
using System.Text.Json;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Json;

namespace Tandem.Presence;

/// <summary>A user and their tabs, the one that changed last at the end.</summary>
internal sealed class RosterUser(PresenceEntry[] tabs)
{
    private object? typed;

    public string Key => tabs[0].Key;

    public PresenceEntry[] Tabs => tabs;

    /// <summary>Decoded once for all watchers on this node. Null if all tabs are at another release, whose metadata doesn't fit.</summary>
    public PresentUser<T>? As<T>(AppJson json)
    {
        if (typed is PresentUser<T> known)
        {
            return known;
        }

        List<T> metas = [];
        foreach (var tab in tabs)
        {
            try
            {
                metas.Add((T)StoredJson.Read(tab.Meta, tab.Names, typeof(T), json.Options)!);
            }
            catch (MisfitException exception)
            {
                json.ReportMisfit<T>("in presence", "Its tab is not listed on this node.", exception);
            }
        }

        return metas.Count == 0 ? null : (PresentUser<T>)(typed = new PresentUser<T>(Key, [.. metas]));
    }

    /// <summary>Writes a property as Phoenix's presence has it: <c>key: {metas: [{phx_ref, …}]}</c>.</summary>
    public static void Write(PooledBuffer output, IReadOnlyList<PresenceEntry> tabs)
    {
        if (tabs.Count == 0)
        {
            return;
        }

        output.WriteItem(tabs[0].Key);
        output.Write(""":{"metas":["""u8);
        foreach (var tab in tabs)
        {
            output.Separate();
            output.Write((byte)'{');
            if (tab.Meta.ValueKind == JsonValueKind.Object)
            {
                output.Write(JsonMarshal.GetRawUtf8Value(tab.Meta)[1..^1].Trim((byte)' '));
            }
            else
            {
                output.WriteKey("$value"u8).WriteText(tab.Meta.GetRawText());
            }

            output.WriteKey("phx_ref"u8).WriteString(tab.Ref);
            output.Write((byte)'}');
        }

        output.Write("]}"u8);
    }
}

/// <summary>Who is present at one moment, in the order of their arrival. All watchers on a node share it.</summary>
internal sealed class RosterState(long version, RosterUser[] users)
{
    private object? typed;
    private byte[]? encoded;

    public long Version => version;

    public RosterUser[] Users => users;

    /// <summary>The body of <c>presence_state</c>.</summary>
    public Body Body => new(encoded ??= Encode());

    public IReadOnlyList<PresentUser<T>> As<T>(AppJson json) =>
        typed as IReadOnlyList<PresentUser<T>> ?? (IReadOnlyList<PresentUser<T>>)(typed = users.Select(user => user.As<T>(json)).OfType<PresentUser<T>>().ToArray().AsReadOnly());

    public static RosterState Of(IEnumerable<PresenceEntry> entries) =>
        new(0, [.. entries.OrderBy(entry => entry.Since).GroupBy(entry => entry.Key, (_, tabs) => new RosterUser([.. tabs.OrderBy(tab => tab.Changed)]))]);

    private byte[] Encode()
    {
        using var output = PooledBuffer.Rent();
        output.Write((byte)'{');
        Array.ForEach(users, user => RosterUser.Write(output, user.Tabs));
        output.Write((byte)'}');
        return output.ToArray();
    }
}

/// <summary>One user's change, and the state that it leads to. A side is null where the user is absent.</summary>
internal sealed class RosterChange(RosterUser? before, RosterUser? after, RosterState state)
{
    private byte[]? encoded;

    public RosterUser? Before => before;

    public RosterUser? After => after;

    public RosterState State => state;

    /// <summary>The body of <c>presence_diff</c>.</summary>
    public Body Body => new(encoded ??= Encode());

    private byte[] Encode()
    {
        var (old, now) = (before?.Tabs ?? [], after?.Tabs ?? []);
        using var output = PooledBuffer.Rent();
        output.Write("""{"joins":{"""u8);
        RosterUser.Write(output, [.. now.ExceptBy(old.Select(tab => tab.Ref), tab => tab.Ref)]);
        output.Write("""},"leaves":{"""u8);
        RosterUser.Write(output, [.. old.ExceptBy(now.Select(tab => tab.Ref), tab => tab.Ref)]);
        output.Write("}}"u8);
        return output.ToArray();
    }
}
