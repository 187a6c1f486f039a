namespace Tandem.Redis;

/// <summary>What the stores' scripts share. A script touches only the keys that it is given, which are all in one slot.</summary>
internal static class Lua
{
    /// <summary>Sets <c>now</c>, in milliseconds. Redis's clock is the one that all nodes agree on.</summary>
    public const string Now = """
        local clock = redis.call('TIME')
        local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

        """;

    /// <summary>
    /// Sets <c>run</c>, which names this run of the server. A snapshot or a replica can lack the latest writes, so a
    /// numbering must not go on under the same epoch in another run. It is empty where scripts may not ask.
    /// </summary>
    public const string Run = """
        local info = redis.pcall('INFO', 'server')
        local run = type(info) == 'string' and string.match(info, 'run_id:(%x+)') or ''

        """;

    /// <summary>
    /// After <see cref="Run"/>, defines <c>isUnbroken(meta, witness, epoch)</c>: whether this server has had every write of that
    /// epoch; and <c>vouch(meta, witness, epoch)</c>, which says so of a new one. The witness is a key that expires with the hash.
    /// </summary>
    /// <remarks>
    /// A server that is demoted and promoted again keeps its run but not its data, so the replication id counts too.
    /// Where an ACL refuses <c>INFO</c>, the witness stands in for both. It is kept from replicas and the append-only file. A snapshot
    /// has it, but loads a short string in a compact encoding, while one that was appended to is <c>raw</c>.
    /// </remarks>
    public const string Continuity = """
        local replication = run ~= '' and redis.pcall('INFO', 'replication')
        local reign = type(replication) == 'string' and string.match(replication, 'master_replid:(%x+)') or ''

        local function isUnbroken(meta, witness, epoch)
          local noted = redis.call('HMGET', meta, 'run', 'reign')
          if noted[1] ~= run then return false end
          if run == '' then return redis.call('GET', witness) == epoch and redis.call('OBJECT', 'ENCODING', witness) == 'raw' end
          if not noted[2] then redis.call('HSET', meta, 'reign', reign) end
          return not noted[2] or noted[2] == reign
        end

        local function vouch(meta, witness, epoch)
          redis.call('HSET', meta, 'run', run, 'reign', reign)
          if run == '' then
            redis.set_repl(redis.REPL_NONE)
            redis.call('SET', witness, '')
            redis.call('APPEND', witness, epoch)
            redis.set_repl(redis.REPL_ALL)
          end
        end

        """;

    /// <summary>Rounded up, since a lifetime of 0 would delete a key under the script that writes it.</summary>
    public static long Milliseconds(TimeSpan time) => (long)Math.Ceiling(time.TotalMilliseconds);
}
