using Microsoft.Extensions.Logging;

namespace Tandem.Mongo.Tests;

/// <summary>The real driver against <see cref="MockMongo"/>.</summary>
public abstract class FaultTests : IDisposable
{
    private readonly MockMongo mongo = new();
    private readonly LogRecorder logs = new();
    private readonly ServiceProvider services;

    protected FaultTests() =>
        services = new ServiceCollection().AddLogging(logging => logging.AddProvider(logs)).AddTandem().UseMongoSessions(mongo.Url).Services.BuildServiceProvider();

    private ISessionStore Store => services.GetRequiredService<ISessionStore>();

    public void Dispose()
    {
        services.Dispose();
        mongo.Dispose();
        GC.SuppressFinalize(this);
    }

    private Task WriteAsync() => Store.SetAsync("visitor", "cart", [1], TimeSpan.FromHours(1)).AsTask();

    public sealed class OfTheIndex : FaultTests
    {
        [Theory]
        [InlineData(85)] // An index on that field has other options.
        [InlineData(13)] // The user may not make indexes.
        [InlineData(2)] // The server takes no TTL index on that field.
        public async Task A_refusal_is_logged_once_and_writes_go_on(int code)
        {
            mongo.IndexError = code;

            await WriteAsync();
            await Wait.UntilAsync(() => logs.Problems.Any());
            await WriteAsync();

            Assert.Equal((2, 1), (mongo.CountOf("update"), mongo.CountOf("createIndexes")));
            Assert.Contains($"refused the TTL index on 'expires' of shop.tandem_sessions, with error {code}", Assert.Single(logs.Problems).Message);
        }

        [Fact]
        public async Task A_request_that_met_an_election_is_repeated()
        {
            const int NotWritablePrimary = 10107;
            mongo.IndexError = NotWritablePrimary;
            await WriteAsync();
            await Wait.UntilAsync(() => logs.Entries.Any(entry => entry.Message.Contains("asks again")));

            mongo.IndexError = null;
            await WriteAsync();

            await Wait.UntilAsync(() => mongo.CountOf("createIndexes") == 2);
            Assert.Empty(logs.Problems);
        }

        [Fact]
        public async Task A_write_does_not_wait_until_it_is_built()
        {
            mongo.Ignores = command => command == "createIndexes";

            await WriteAsync().WaitAsync(Wait.Deadline);

            Assert.Equal(1, mongo.CountOf("update"));
        }
    }

    public sealed class OfTheServer : FaultTests
    {
        [Theory]
        [InlineData(false)]
        [InlineData(true)]
        public async Task In_an_outage_one_call_gives_up_before_the_driver_would_and_the_rest_fail_at_once_until_it_ends(bool hangs)
        {
            await (hangs ? WriteAsync() : Task.CompletedTask);
            (mongo.IsDown, mongo.Ignores) = (!hangs, _ => hangs);

            var failure = await Assert.ThrowsAsync<TimeoutException>(() => Store.GetAsync("visitor", "cart").AsTask().WaitAsync(Wait.Deadline));

            Assert.IsAssignableFrom<OperationCanceledException>(failure.InnerException);
            Assert.IsType<TimeoutException>(WriteAsync().Exception?.InnerException);
            Assert.Contains("MongoDB does not answer", Assert.Single(logs.Problems).Message);

            (mongo.IsDown, mongo.Ignores) = (false, _ => false);
            await Wait.UntilAsync(() => logs.Entries.Any(entry => entry.Message == "MongoDB answers again."));
            await WriteAsync();
        }

        [Fact]
        public async Task A_caller_that_gives_up_is_no_outage()
        {
            mongo.Ignores = command => command == "find";
            using var caller = new CancellationTokenSource();
            var reading = Store.GetAsync("visitor", "cart", caller.Token).AsTask();
            await Wait.UntilAsync(() => mongo.CountOf("find") == 1);

            await caller.CancelAsync();

            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => reading);
            await WriteAsync();
            Assert.Empty(logs.Problems);
        }
    }
}
