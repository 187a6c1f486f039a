using System.ComponentModel.DataAnnotations;
using System.Runtime.InteropServices;
using System.Security.Claims;
using System.Text.Json;
using Tandem.CompilerServices;
using Tandem.Connections;

namespace Tandem.Sync;

/// <summary>Tries a browser's change on a draft, and commits it if every part of it is allowed.</summary>
internal sealed class BrowserChange(Replica replica, Connection connection, ClaimsPrincipal user, IServiceProvider services)
{
    /// <exception cref="Refusal">Nothing has changed.</exception>
    public void Apply(string writer, long counter, JsonElement ops)
    {
        using var batch = Batch.BeginHandler(connection);

        // The draft comes first. If the change lands from another node after it, it is known here rather than taken for a clash.
        var draft = batch.DraftOf(replica);
        if (replica.Has(writer, counter))
        {
            return;
        }

        var (mapping, before, bytesBefore) = (replica.Mapping, draft.State, draft.State.Bytes);
        if (JsonMarshal.GetRawUtf8Value(ops).Length > mapping.MaxChangeBytes)
        {
            throw new Refusal(Refusal.TooLarge, $"The change is over the limit of {mapping.MaxChangeBytes} bytes.");
        }

        Read(ops, draft);
        if (draft.State.Bytes > Math.Max(mapping.MaxObjectBytes, bytesBefore) && draft.Edit.Fork().Finish().Bytes > Math.Max(mapping.MaxObjectBytes, bytesBefore))
        {
            throw new Refusal(Refusal.TooLarge, $"The object would be over its limit of {mapping.MaxObjectBytes} bytes.");
        }

        var author = new Author(Caller.IdOf(user), connection.Id, IsBrowser: true);
        CheckRules(draft);
        mapping.Validate?.Invoke(replica.Root, draft.Edit.Effects.ConvertAll(effect => SyncedChange.Of(effect, author)), user);
        RequireRoom(draft.Edit.Fork().Finish().HeapBytes - before.HeapBytes + (replica.Has(writer, 1) ? 0 : Writers.HeapBytesEach));
        var accepted = batch.Take(replica);
        batch.Complete();
        replica.Commit(accepted, author, (writer, counter));
    }

    /// <summary>The built-in length rules find the count of a collection by reflection, unless it is one of the framework's.</summary>
    private static object? AsJudged(object? value, ValidationAttribute rule) =>
        value is ISyncedCollection collection && rule is MaxLengthAttribute or MinLengthAttribute or LengthAttribute ? new byte[collection.Count] : value;

    /// <summary>A change that makes the object no larger always has room.</summary>
    private void RequireRoom(long growth)
    {
        if (growth <= 0)
        {
            return;
        }

        var bounds = services.GetRequiredService<SyncServices>().Bounds;
        if (replica.Mapping.Persist && bounds.IsDiskFull)
        {
            bounds.Disk.Refused("to let a shared object grow");
            throw Refusal.NoRoom();
        }

        // What is pending will count once it is confirmed.
        var coming = growth + Math.Max(0, replica.Current.HeapBytes - replica.Confirmed.State.HeapBytes);
        if (!services.GetRequiredService<OpenObjects>().TryMakeRoom(coming, bounds.IsLarge(replica.HeapBytes + coming), "to let a shared object grow"))
        {
            throw Refusal.NoRoom();
        }
    }

    private void Read(JsonElement ops, Draft draft)
    {
        try
        {
            foreach (var json in ops.EnumerateArray())
            {
                OpReader.Read(replica, json, draft.Edit, fromBrowser: true).ForEach(draft.Add);
            }
        }
        catch (Exception exception) when (exception is FormatException or OverflowException or IndexOutOfRangeException or InvalidOperationException { Source: "System.Text.Json.Rethrowable" or "System.Text.Json" })
        {
            throw new Refusal(Refusal.Invalid, "The change is malformed.");
        }
    }

    /// <summary>Runs the attributes of each property that changed or came with a new object, and the checks of those objects.</summary>
    private void CheckRules(Draft draft)
    {
        var touched = new HashSet<(long Owner, SyncedMember? Member)>();
        foreach (var effect in draft.Edit.Effects)
        {
            touched.Add((effect.Property.Owner.Id, effect.Property.Member));
            touched.UnionWith(effect.Op.Nodes.SelectMany(data => data.Node.Type.Members.Where(member => member.IsWritable), (data, member) => (data.Id, (SyncedMember?)member)));
        }

        foreach (var members in touched.Where(pair => pair.Member is not null && draft.Edit.Reaches(pair.Owner)).GroupBy(pair => pair.Owner, pair => pair.Member!))
        {
            var owner = draft.State.Find(members.Key)!;
            var instance = owner.Node.Facade;
            foreach (var member in members)
            {
                var context = new ValidationContext(instance, member.Name, services, null) { MemberName = member.Name };
                Require(member.Rules.Select(rule => rule.GetValidationResult(AsJudged(member.Get(instance), rule), context)));
            }

            Require((instance as IValidatableObject)?.Validate(new(instance, owner.Node.Type.ClrType.Name, services, null)) ?? []);
        }

        static void Require(IEnumerable<ValidationResult?> results)
        {
            if (results.FirstOrDefault(result => result is not null) is { } failed)
            {
                throw new Refusal(Refusal.Invalid, failed.ErrorMessage ?? "The change is not valid.");
            }
        }
    }
}
