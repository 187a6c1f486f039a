using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;

namespace Tandem.Tests.Guards;

public sealed partial class StreamGuardTests : GuardTest
{
    [Theory]
    [InlineData("channel", "guarded")]
    [InlineData("calls", "guarded")]
    [InlineData("calls", "behind-the-class")]
    public async Task A_stream_ends_when_its_user_loses_the_right_to_it(string kind, string handler)
    {
        var app = await StartGuardedAsync(app =>
        {
            app.MapChannel<Feed>("feed");
            app.MapCalls<OpenCalls>();
            app.MapCalls<ClosedCalls>().RequireAuthorization(Vault.Door);
        });
        var client = await ConnectAsync(await ArriveAsync("ada"));
        var join = kind == "channel" ? (await client.JoinAsync("channel", new { name = "feed" })).Join : 0;
        var seq = await client.SendNumberedAsync(6, join, handler, null, new { stream = new { id = 1 } });
        await client.PushAsync();

        Roles["ada"] = "staff";
        await app.Get<LiveConnections>().OfUser("ada").RevalidateAsync();

        Assert.Equal("unauthorized", (await client.AnswerAsync(seq)).Code);
    }

    private static async IAsyncEnumerable<int> Secrets([EnumeratorCancellation] CancellationToken token = default)
    {
        yield return 1;
        await Task.Delay(Timeout.Infinite, token);
    }

    internal sealed partial class Feed : LiveChannel
    {
        [LiveEvent, Authorize(Vault.Door)]
        private IAsyncEnumerable<int> Guarded() => Secrets();
    }

    internal sealed partial class OpenCalls
    {
        [LiveEvent, Authorize(Vault.Door)]
        private IAsyncEnumerable<int> Guarded() => Secrets();
    }

    internal sealed partial class ClosedCalls
    {
        [LiveEvent]
        private IAsyncEnumerable<int> BehindTheClass() => Secrets();
    }
}
