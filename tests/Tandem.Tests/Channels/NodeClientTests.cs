using System.Diagnostics;
using System.Security.Claims;
using Microsoft.AspNetCore.Builder;
using Tandem.Connections;

namespace Tandem.Tests.Channels;

/// <summary>Runs the suites in Clients/, which drive the real npm packages from Node.</summary>
public sealed class NodeClientTests : ChannelTest
{
    [Theory]
    [InlineData("ws")]
    [InlineData("sse")]
    [InlineData("poll")]
    public async Task Tandems_package_has_channels_calls_presence_and_history(string transport) =>
        await RunAsync("tandem", await StartAsync(map: Ticker.Map), transport);

    [Fact]
    public async Task The_phoenix_package_works_unmodified() => await RunAsync("phoenix", await StartAsync(map: app =>
    {
        app.Use((context, next) =>
        {
            context.User = context.Request.Headers.Authorization.ToString().Split(' ') is ["Bearer", var name]
                ? new(new ClaimsIdentity([new(ClaimTypes.Name, name)], "test"))
                : context.User;
            return next(context);
        });
        app.MapPhoenixSocket("/socket");
        app.MapPost("/restart", (ConnectionRegistry connections) =>
            Task.WhenAll(connections.All.Select(connection => connection.DrainAsync(default))));
    }));

    private static async Task RunAsync(string suite, TestApp app, string transport = "")
    {
        using var node = Process.Start(new ProcessStartInfo("node", [Repository.PathOf($"tests/Tandem.Tests/Channels/Clients/{suite}.mjs"), app.At(), transport])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var output = Task.WhenAll(node.StandardOutput.ReadToEndAsync(), node.StandardError.ReadToEndAsync());
        await node.WaitForExitAsync().WaitAsync(Wait.Deadline * 2).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        node.Kill();

        var report = string.Concat(await output);
        await node.WaitForExitAsync();
        Assert.True(node.ExitCode == 0 && report.Contains("fail 0", StringComparison.Ordinal), report);
    }
}
