using System.Text.Json.Serialization;
using Tandem.Connections;
using Tandem.PubSub;

namespace Tandem.Sessions;

/// <summary>Names the connections of a session, of a user, or of everyone, or one by its id.</summary>
internal readonly record struct GroupKey(char Kind, string Id)
{
    public static readonly GroupKey Everyone = new('*', "");

    public bool IsSession => Kind == 's';

    public bool IsConnection => Kind == 'c';

    public static GroupKey Connection(string id) => new('c', id);

    public static GroupKey Session(string id) => new('s', id);

    public static GroupKey User(string id) => new('u', id);
}

/// <summary>The values travel between nodes, so they never change.</summary>
internal enum OrderKind
{
    Send = 0,
    Close = 1,

    /// <summary>Closes, and tells whoever watches the session that it has ended.</summary>
    EndSession = 2,

    /// <summary>Closes those that are signed in with the scheme that the order names.</summary>
    SignOut = 3,
    Reauthenticate = 4,

    /// <summary>Has the app judge the credentials that each has, with no word to its client.</summary>
    Revalidate = 5,
}

/// <summary>What each node does to its part of a group.</summary>
internal sealed record GroupOrder(OrderKind Kind, string? Name = null, byte[]? Payload = null, CloseReason? Reason = null);

/// <summary>An order for one connection, sent to its node.</summary>
internal sealed record ConnectionOrder(string Connection, GroupOrder Order);

/// <summary>All that sessions say between nodes. A format's version is part of its topic's name.</summary>
internal static partial class SessionTopics
{
    public static Topic<GroupOrder> Orders(GroupKey group) => OwnTopic.Json($"tabs1:{group.Kind}:{group.Id}", SessionJson.Default.GroupOrder);

    public static Topic<ConnectionOrder> OrdersAt(string node) => OwnTopic.Json($"tab1:{node}", SessionJson.Default.ConnectionOrder);

    public static Topic<StoreChange> Changes(string store) => OwnTopic.Json($"store1:{store}", SessionJson.Default.StoreChange);

    [JsonSourceGenerationOptions(DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
    [JsonSerializable(typeof(GroupOrder))]
    [JsonSerializable(typeof(ConnectionOrder))]
    [JsonSerializable(typeof(StoreChange))]
    private sealed partial class SessionJson : JsonSerializerContext;
}
