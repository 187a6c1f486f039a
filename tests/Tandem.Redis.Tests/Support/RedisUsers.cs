namespace Tandem.Redis.Tests;

/// <summary>Users with few rights, for a server's configuration file and a connection string.</summary>
internal static class RedisUsers
{
    /// <summary>Has exactly the ACL in the docs, and so the keys and channels that start with <c>tandem:</c>.</summary>
    public const string Documented = "user=tandem,password=secret";

    public const string Harmless = "user=harmless,password=secret";

    public static string[] Settings { get; } =
    [
        File.ReadLines(Repository.PathOf("docs/redis.md")).Single(line => line.StartsWith("user tandem ", StringComparison.Ordinal)),
        "user harmless on >secret ~* &* +@all -@dangerous",
    ];
}
