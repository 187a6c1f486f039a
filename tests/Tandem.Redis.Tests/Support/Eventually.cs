using System.Runtime.CompilerServices;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Tandem.Redis.Tests;

/// <summary>Waits for what can only be learnt by asking another process.</summary>
internal static class Eventually
{
    public static async Task TrueAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        var deadline = DateTime.UtcNow + Wait.Deadline;
        using var poll = new PeriodicTimer(TimeSpan.FromMilliseconds(50));
        while (!await condition())
        {
            Assert.True(DateTime.UtcNow < deadline, $"This never came true: {what}");
            await poll.WaitForNextTickAsync();
        }
    }

    public static Task BecomesPrimaryAsync(this RedisProcess redis) => TrueAsync(async () => await redis.RunAsync("ROLE") is ["master", ..]);

    /// <summary>Waits until it is a replica that has its primary's data.</summary>
    public static Task CatchesUpAsync(this RedisProcess redis) => TrueAsync(async () => await redis.RunAsync("ROLE") is ["slave", _, _, "connected", ..]);

    public static async Task<HealthReportEntry> HealthAsync(this TestApp node) => (await node.Get<HealthCheckService>().CheckHealthAsync()).Entries["tandem-redis"];

    public static Task ReportsAsync(this TestApp node, HealthStatus status) =>
        TrueAsync(async () => (await node.HealthAsync()).Status == status, $"the node is {status}");
}
