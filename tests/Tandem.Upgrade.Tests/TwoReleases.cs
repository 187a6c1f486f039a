using System.Diagnostics;
using Tandem.Redis.Tests;
using Tandem.Upgrade.Tests;

[assembly: AssemblyFixture(typeof(TwoReleases))]

namespace Tandem.Upgrade.Tests;

/// <summary>The same app in two processes on one Redis: one on Tandem 0.1.0, built from its commit, and one on this checkout.</summary>
public sealed class TwoReleases : IAsyncLifetime
{
    private const string ReleasedCommit = "2c3b5fb";
    private const string App = "Tandem.Upgrade.TestNode";
    private const int NoSuchCommit = 3;

    private readonly DirectoryInfo home = Directory.CreateTempSubdirectory("tandem-releases-");
    private ServerProcess? released;
    private ServerProcess? current;
    private bool hasRelease;

    public RedisProcess Redis { get; } = new(isClusterNode: false);

    public async ValueTask InitializeAsync()
    {
        hasRelease = await BuildReleaseAsync();
        if (hasRelease)
        {
            await Redis.StartAsync();
            released = await StartAsync(isReleased: true);
            current = await StartAsync(isReleased: false);
        }
    }

    /// <summary>Both nodes, in the order in which a test uses them.</summary>
    public (ServerProcess First, ServerProcess Second) InOrder(bool releasedFirst)
    {
        SkipWithoutRelease();
        return releasedFirst ? (released!, current!) : (current!, released!);
    }

    /// <summary>Starts a further node, for a test that stops it.</summary>
    public Task<ServerProcess> StartAsync(bool isReleased)
    {
        SkipWithoutRelease();
        return ServerProcess.StartAsync(
            isReleased ? Repository.PathOf($"artifacts/releases/{ReleasedCommit}/tests/{App}/bin/Debug/net10.0/{App}") : App,
            ["--contentRoot", home.FullName, "--Redis", $"{Redis.Address},asyncTimeout=30000,connectTimeout=10000"],
            home.FullName);
    }

    public async ValueTask DisposeAsync()
    {
        await (released?.DisposeAsync() ?? default);
        await (current?.DisposeAsync() ?? default);
        await Redis.DisposeAsync();
        home.Delete(recursive: true);
    }

    private static async Task<bool> BuildReleaseAsync()
    {
        var script = Repository.PathOf("tests/Tandem.Upgrade.Tests/build-release.sh");
        using var build = Process.Start(new ProcessStartInfo("bash", ["-c", "exec bash \"$0\" \"$1\" 2>&1", script, ReleasedCommit]) { RedirectStandardOutput = true })!;
        try
        {
            var output = await build.StandardOutput.ReadToEndAsync().WaitAsync(TimeSpan.FromMinutes(10));
            await build.WaitForExitAsync();
            Assert.True(build.ExitCode is 0 or NoSuchCommit, output);
            return build.ExitCode == 0;
        }
        finally
        {
            build.Kill(entireProcessTree: true);
        }
    }

    private void SkipWithoutRelease() =>
        Assert.SkipUnless(hasRelease, $"This checkout lacks the commit {ReleasedCommit}, from which Tandem 0.1.0 is built. Fetch the whole history.");
}
