using System.ComponentModel;
using Tandem.Sync;

namespace Tandem.CompilerServices;

/// <summary>What a property, item or entry of a shared object can hold. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SyncedType
{
    /// <summary>An object or dictionary of another release's. It has no key that this one knows, so all that it holds is carried.</summary>
    internal static readonly SyncedType CarriedKeys = new(NodeKind.Dictionary, typeof(SyncedType), isNullable: false);

    /// <summary>A list of another release's. The value of each item is carried.</summary>
    internal static readonly SyncedType CarriedList = new(NodeKind.List, typeof(SyncedType), isNullable: false) { Element = CarriedKeys };

    private SyncedType(NodeKind kind, Type clrType, bool isNullable) => (Kind, ClrType, IsNullable) = (kind, clrType, isNullable);

    internal NodeKind Kind { get; }

    internal Type ClrType { get; }

    internal bool IsNullable { get; }

    internal bool IsCarried => ClrType == typeof(SyncedType);

    /// <summary>What a collection, or an item of a list, holds.</summary>
    internal SyncedType Element { get; private init; } = null!;

    internal Func<object> Create { get; private init; } = null!;

    internal Func<string, bool> IsKey { get; private init; } = static key => key.Length == 0;

    /// <summary>The type of a list's items, which give its values their identity.</summary>
    internal SyncedType Item => field ??= new(NodeKind.Item, ClrType, isNullable: false) { Element = Element };

    /// <summary>Asked late, since a class may hold itself.</summary>
    internal IReadOnlyList<SyncedMember> Members => field ??= Kind == NodeKind.Object ? ((ISynced)Create()).Describe() : [];

    /// <summary>A value that is replaced whole.</summary>
    public static SyncedType ForValue<T>(bool isNullable) => new(NodeKind.Value, typeof(T), isNullable);

    /// <summary>A class marked <see cref="SyncedAttribute"/>.</summary>
    public static SyncedType ForClass<T>(bool isNullable)
        where T : class, ISynced, new() => new(NodeKind.Object, typeof(T), isNullable) { Create = static () => new T() };

    /// <summary>A <see cref="SyncedList{T}"/>.</summary>
    public static SyncedType ForList<T>(bool isNullable, SyncedType element) =>
        new(NodeKind.List, typeof(SyncedList<T>), isNullable) { Element = element, Create = static () => new SyncedList<T>() };

    /// <summary>A <see cref="SyncedDictionary{TKey, TValue}"/>.</summary>
    public static SyncedType ForDictionary<TKey, TValue>(bool isNullable, SyncedType element)
        where TKey : IParsable<TKey> => new(NodeKind.Dictionary, typeof(SyncedDictionary<TKey, TValue>), isNullable)
        {
            Element = element,
            Create = static () => new SyncedDictionary<TKey, TValue>(),
            IsKey = SyncedDictionary<TKey, TValue>.IsKey,
        };

    internal int IndexOf(string key)
    {
        for (var index = 0; index < Members.Count; index++)
        {
            if (Members[index].Key == key)
            {
                return index;
            }
        }

        return -1;
    }

    internal SyncedMember? MemberAt(string key) => IndexOf(key) is >= 0 and var index ? Members[index] : null;

    /// <summary>What belongs under a key, or null if there can be no such key.</summary>
    internal SyncedType? TypeAt(string key) => Kind switch
    {
        NodeKind.Object => MemberAt(key)?.Type,
        NodeKind.Dictionary or NodeKind.Item when !IsCarried && IsKey(key) => Element,
        _ => null,
    };

    internal bool IsSameAs(SyncedType other) => Kind == other.Kind && ClrType == other.ClrType;
}
