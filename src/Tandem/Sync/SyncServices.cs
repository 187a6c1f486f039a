using Tandem.Connections;
using Tandem.Json;
using Tandem.PubSub;

namespace Tandem.Sync;

/// <summary>What every shared object needs.</summary>
internal sealed class SyncServices(ConnectionServices core, ISyncStore store, TopicHub topics, AppJson json)
{
    public ConnectionServices Core => core;

    public ISyncStore Store => store;

    public TopicHub Topics => topics;

    public LeafCodec Values { get; } = new(json.Lossless);

    public ObjectBounds Bounds { get; } = new(core.Budgets, store);

    public TimeProvider Time => core.Time;

    public ILogger Logger => core.Logger;
}
