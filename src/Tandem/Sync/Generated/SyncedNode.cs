using System.ComponentModel;
using Tandem.Sync;

namespace Tandem.CompilerServices;

/// <summary>
/// The identity of an object, collection or list item inside a shared object. What it holds is in a <see cref="Sync.State"/>,
/// so that readers need no lock. For generated code only.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SyncedNode
{
    private object? facade;

    internal SyncedNode(Replica replica, long id, SyncedType type, bool isPrivate) => (Replica, Id, Type, IsPrivate) = (replica, id, type, isPrivate);

    internal Replica Replica { get; }

    internal long Id { get; }

    internal SyncedType Type { get; }

    internal bool IsPrivate { get; }

    /// <summary>What it held when it was made or last removed, for those who still have its facade.</summary>
    internal NodeData Last { get; set; } = null!;

    /// <summary>What app code has made of it since its removal. Nobody else hears of that.</summary>
    internal NodeData? Leftover { get; set; }

    /// <summary>For a node in the initial value of a property that the store doesn't have yet: the step that would store that value.</summary>
    internal Op? Implied { get; set; }

    /// <summary>The instance that app code sees, made on first use.</summary>
    internal object Facade => facade ?? Interlocked.CompareExchange(ref facade, Link(Type.Create()), null) ?? facade;

    internal object? FacadeIfMade => facade;

    /// <summary>The state that the running code sees.</summary>
    internal State View => Batch.Current?.ViewFor(this) ?? Replica.Current;

    internal NodeData Data => DataIn(View);

    /// <summary>Reads a property.</summary>
    public T Get<T>(int member) => Slot.ValueOf<T>(Data.Slots[member]);

    /// <summary>Assigns a property.</summary>
    public void Set(int member, object? value) => Set(Type.Members[member].Key, value);

    internal static SyncedNode? Of(object? facade) => (facade as ISynced)?.Node ?? (facade as ISyncedCollection)?.Node;

    internal void Set(string key, object? value) => Write(draft => draft.Set(this, key, value));

    internal void Write(Action<Draft> write) => Batch.Write(this, write);

    internal NodeData DataIn(State state) => state.Find(Id) ?? Leftover ?? Last;

    /// <summary>Makes an instance of the app's the facade, so that what is assigned to it from now on is shared.</summary>
    internal void Adopt(object instance) => facade = Link(instance);

    internal bool HidesKey(string key) => IsPrivate || Type.MemberAt(key) is { IsPrivate: true };

    private object Link(object instance)
    {
        (instance as ISynced)?.Node = this;
        (instance as ISyncedCollection)?.Node = this;
        return instance;
    }
}
