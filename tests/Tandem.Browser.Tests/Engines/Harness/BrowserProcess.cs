using System.Collections.Concurrent;
using System.Diagnostics;

namespace Tandem.Browser.Tests.Engines;

/// <summary>A browser, or a program that one needs, with a temporary folder for its home.</summary>
internal sealed class BrowserProcess : IAsyncDisposable
{
    private readonly DirectoryInfo home = Directory.CreateTempSubdirectory("tandem-browser-");
    private readonly ConcurrentQueue<string> output = new();
    private Process? process;

    public string Home => home.FullName;

    /// <summary>The lines that it has written so far, to either stream.</summary>
    public IEnumerable<string> Output => output;

    public void Start(string executable, string[] arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(executable, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var (name, value) in environment.Append(("HOME", Home)))
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => output.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>Waits until it is ready. If it ends or takes too long instead, the error has its output.</summary>
    public async Task ReadyAsync(Func<bool> isReady)
    {
        // A first start reads hundreds of megabytes, and builds a profile.
        var giveUp = Task.Delay(Wait.Deadline * 4);
        using var poll = new PeriodicTimer(TimeSpan.FromMilliseconds(20));
        while (!isReady())
        {
            if (process!.HasExited || giveUp.IsCompleted)
            {
                throw new BrowserException($"{process.StartInfo.FileName} did not start:\n{string.Join('\n', output)}");
            }

            await poll.WaitForNextTickAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (process is not null)
        {
            process.Kill(entireProcessTree: true);
            await process.WaitForExitAsync().WaitAsync(Wait.Deadline);
            process.Dispose();
        }

        home.Delete(recursive: true);
    }
}
