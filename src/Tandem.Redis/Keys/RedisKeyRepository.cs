using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection.Repositories;

namespace Tandem.Redis;

/// <summary>
/// The key ring, as a set that only grows. Each node remembers all that it has seen and puts back what Redis lacks, so the
/// keys outlive a Redis that restarts empty, and two nodes that each make a first key end up with both.
/// </summary>
#pragma warning disable CA1001 // The token source has no timer or wait handle, and Data Protection keeps its token.
internal sealed class RedisKeyRepository(RedisConnection redis, TopicHub hub) : IXmlRepository
#pragma warning restore CA1001
{
    /// <summary>Says that the set has grown.</summary>
    public static readonly Topic<ReadOnlyMemory<byte>> Additions = OwnTopic.Bytes("keys");

    private readonly RedisKey key = redis.Key("keys", "v1");
    private readonly Lock gate = new();
    private readonly HashSet<string> known = [];
    private CancellationTokenSource changed = new();

    /// <summary>Cancelled when this node learns of another key or revocation.</summary>
    public CancellationToken Changed => Volatile.Read(ref changed).Token;

    // Data Protection's interface is synchronous. It calls at start-up, and after that in the background.
    public IReadOnlyCollection<XElement> GetAllElements()
    {
        try
        {
            MergeAsync().GetAwaiter().GetResult();
        }
        catch (BackplaneException) when (Known().Length > 0)
        {
            // The keys that this node has keep its pages working.
        }

        return [.. Known().Select(xml => XElement.Parse(xml))];
    }

    public void StoreElement(XElement element, string friendlyName)
    {
        var xml = element.ToString(SaveOptions.DisableFormatting);
        AddAsync([xml]).GetAwaiter().GetResult();
        Learn([xml]);
    }

    /// <summary>Gives Redis and this node each what only the other has.</summary>
    public async Task MergeAsync()
    {
        var stored = Array.ConvertAll(await redis.RunAsync(key, database => database.SetMembersAsync(key, CommandFlags.DemandMaster)), xml => xml.ToString());
        Learn(stored);
        if (Known().Except(stored).ToArray() is { Length: > 0 } lost)
        {
            await AddAsync(lost);
        }
    }

    private async Task AddAsync(string[] elements)
    {
        await redis.RunAsync(key, database => database.SetAddAsync(key, elements.ToRedisValueArray()));
        await hub.PublishAsync(Additions, default);
    }

    private string[] Known()
    {
        lock (gate)
        {
            return [.. known];
        }
    }

    private void Learn(string[] elements)
    {
        lock (gate)
        {
            if (known.IsSupersetOf(elements))
            {
                return;
            }

            known.UnionWith(elements);
        }

        Interlocked.Exchange(ref changed, new()).Cancel();
    }
}
