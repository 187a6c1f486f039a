using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Tandem.Redis.Tests;

/// <summary>A <c>redis-server</c> on loopback that saves nothing unless it is told to, and can be killed and started again.</summary>
public sealed class RedisProcess(bool isClusterNode) : IAsyncDisposable
{
    private static int lastPort = Random.Shared.Next(12_000, 28_000);

    private readonly DirectoryInfo directory = Directory.CreateTempSubdirectory("tandem-redis-");
    private Process? process;

    public int Port { get; } = FreePort();

    public int BusPort { get; } = FreePort();

    public string Address => $"127.0.0.1:{Port}";

    /// <summary>Below the range of outgoing ports, so that nothing takes it while its server restarts.</summary>
    public static int FreePort()
    {
        while (true)
        {
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, Interlocked.Increment(ref lastPort)));
                return ((IPEndPoint)socket.LocalEndPoint!).Port;
            }
            catch (SocketException exception) when (exception.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
            }
        }
    }

    /// <summary>The lines of its configuration file.</summary>
    public string[] Settings { get; set; } = [];

    public bool IsSentinel { get; init; }

    public async Task StartAsync()
    {
        var settings = Path.Combine(directory.FullName, "redis.conf");
        await File.WriteAllLinesAsync(settings, Settings);
        string[] mode = IsSentinel ? ["--sentinel"] : ["--save", ""];
        string[] cluster = isClusterNode ? ["--cluster-enabled", "yes", "--cluster-port", $"{BusPort}"] : [];
        string[] arguments = [settings, .. mode, "--bind", "127.0.0.1", "--port", $"{Port}", "--dir", directory.FullName, .. cluster];
        var ready = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var log = "";
        process = Process.Start(new ProcessStartInfo("redis-server", arguments) { RedirectStandardOutput = true })!;
        process.OutputDataReceived += (_, line) =>
        {
            log += line.Data + "\n";
            _ = line.Data is null ? ready.TrySetException(new InvalidOperationException($"redis-server ended:\n{log}"))
                : line.Data.Contains(IsSentinel ? "+monitor" : "Ready to accept connections") && ready.TrySetResult();
        };
        process.BeginOutputReadLine();
        await ready.Task.WaitAsync(Wait.Deadline);
    }

    public async Task KillAsync()
    {
        using var running = process;
        process = null;
        running?.Kill();
        await (running?.WaitForExitAsync() ?? Task.CompletedTask);
    }

    /// <summary>Freezes the server with <c>STOP</c>, so that its connections stand and nothing answers, or thaws it with <c>CONT</c>.</summary>
    public async Task SignalAsync(string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {process!.Id}"]);
        await kill.WaitForExitAsync();
    }

    public void DeleteSnapshot() => File.Delete(Path.Combine(directory.FullName, "dump.rdb"));

    /// <summary>Runs a command on this very server, over a connection of its own, and returns the lines of the answer.</summary>
    public async Task<string[]> RunAsync(params object[] command)
    {
        using var client = Process.Start(new ProcessStartInfo("redis-cli", ["-h", "127.0.0.1", "-p", $"{Port}", .. command.Select(part => $"{part}")]) { RedirectStandardOutput = true })!;
        var answer = await client.StandardOutput.ReadToEndAsync().WaitAsync(Wait.Deadline);
        return answer.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        directory.Delete(recursive: true);
    }
}
