using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Tandem.Bounds;

namespace Tandem.Tests.Bounds;

public sealed class BudgetTests
{
    [Fact]
    public void The_shares_together_leave_room_for_the_app_and_the_collector()
    {
        var holders = typeof(Holder).GetFields(BindingFlags.Public | BindingFlags.Static).Select(field => (Holder)field.GetValue(null)!);

        Assert.InRange(holders.Sum(holder => holder.Percent), 1, 65);
    }

    [Fact]
    public async Task A_budget_is_a_share_of_memory_and_takes_only_what_fits()
    {
        await using var app = await TestApp.StartAsync(_ => { }, builder => builder.Services.AddTandem(options => options.Limits.MemoryBytes = 1_000_000));
        var budget = app.Get<Budgets>().Of(new("tenth", 10));

        Assert.True(budget.TryTake(100_000));
        Assert.False(budget.TryTake(1));
        budget.Take(1);
        Assert.True(budget.IsExceeded);
        budget.Release(2);
        Assert.True(budget.TryTake(1));
    }

    [Fact]
    public async Task Every_drop_is_counted_and_one_a_minute_is_logged()
    {
        var clock = new FakeTimeProvider();
        await using var app = await TestApp.StartAsync(_ => { }, builder => builder.Services.AddSingleton<TimeProvider>(clock));
        using var metrics = new MetricRecorder(app);
        var report = app.Get<Budgets>().ReportOf("things", "Raise MaxThings.");

        for (var second = 0; second <= 60; second++)
        {
            report.Dropped("a thing");
            clock.PassSeconds(1);
        }

        Assert.Equal(61, metrics.Of("tandem.limit.drops", "things").Sum());
        Assert.Collection(
            app.Logs.Problems,
            first => Assert.Contains("dropped a thing (1 since", first.Message, StringComparison.Ordinal),
            second => Assert.Contains("(60 since the last such warning). Raise MaxThings.", second.Message, StringComparison.Ordinal));
    }
}
