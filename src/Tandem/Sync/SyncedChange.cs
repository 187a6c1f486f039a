using Tandem.Sync;

namespace Tandem;

/// <summary>What a <see cref="SyncedChange"/> did.</summary>
public enum SyncedChangeKind
{
    /// <summary>A property, a dictionary's entry or a list's item got a value.</summary>
    Set,

    /// <summary>An item was put into a list. A move is a removal and then an insertion.</summary>
    Insert,

    /// <summary>An item or entry was taken out.</summary>
    Remove,

    /// <summary>This node loaded the object anew, so anything may have changed. See <see cref="SyncedChange.IsRollback"/>.</summary>
    Reset,
}

/// <summary>One step of a change to a shared object.</summary>
public sealed class SyncedChange
{
    private readonly Effect? effect;
    private readonly Author author;

    internal SyncedChange(Effect? effect, Author author, object target) => (this.effect, this.author, Target) = (effect, author, target);

    /// <summary>What happened.</summary>
    public SyncedChangeKind Kind => effect?.Op.Kind switch
    {
        null => SyncedChangeKind.Reset,
        OpKind.Set => SyncedChangeKind.Set,
        OpKind.Insert or OpKind.PutBack => SyncedChangeKind.Insert,
        _ => SyncedChangeKind.Remove,
    };

    /// <summary>
    /// Whether this is a <see cref="SyncedChangeKind.Reset"/> that lacks changes which had been confirmed, since the store
    /// lost them and they could not be put back.
    /// </summary>
    public bool IsRollback { get; internal init; }

    /// <summary>Where, from the root and as C# would say it: <c>Notes[3].Text</c>.</summary>
    public string Path => field ??= effect is null ? "" : ChangePath.Of(effect, forBrowser: false);

    /// <summary>The object, list or dictionary that changed.</summary>
    public object Target { get; }

    /// <summary>What was there, if anything.</summary>
    public object? OldValue => Slot.ValueOf(effect?.Old);

    /// <summary>What is there now, if anything.</summary>
    public object? NewValue => Slot.ValueOf(effect?.New);

    /// <summary>Whether a browser assigned it, rather than code on the server.</summary>
    public bool IsFromBrowser => author.IsBrowser;

    /// <summary>The signed-in user whose browser or handler made it, if any.</summary>
    public string? UserId => author.UserId;

    /// <summary>The connection whose browser or handler made it, if any.</summary>
    public string? ConnectionId => author.ConnectionId;

    internal static SyncedChange Of(Effect effect, Author author) => new(effect, author, effect.Holder.Kind == NodeKind.Item ? effect.Changed.Node.Replica.Root : effect.Holder.Node.Facade);
}
