using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Builder;

namespace Tandem.Tests.Channels;

/// <summary>A channel whose handlers stream.</summary>
internal sealed partial class Ticker(Journal journal) : LiveChannel
{
    private int produced;

    public static void Map(WebApplication app)
    {
        app.MapChannel<Ticker>("ticker");
        app.MapCalls<TickerCalls>();
    }

    protected internal override ValueTask LeaveAsync(LeaveReason reason)
    {
        journal.Lines.Enqueue($"left: {reason}");
        return default;
    }

    [LiveEvent]
    private IAsyncEnumerable<int> Range(int count)
    {
        journal.Lines.Enqueue("range");
        return AsyncEnumerable.Range(0, count);
    }

    [LiveEvent]
    private async Task<IAsyncEnumerable<byte[]>> Bytes()
    {
        await Task.Yield();
        return AsyncEnumerable.Repeat<byte[]>([1, 2], 1);
    }

    [LiveEvent]
    private async IAsyncEnumerable<string> Endless(int size, [EnumeratorCancellation] CancellationToken token)
    {
        try
        {
            while (!token.IsCancellationRequested)
            {
                Interlocked.Increment(ref produced);
                yield return new('x', size);
            }
        }
        finally
        {
            await Task.Yield();
            journal.Lines.Enqueue("stopped");
        }
    }

    [LiveEvent]
    private async IAsyncEnumerable<int> Fails(bool onPurpose)
    {
        yield return 1;
        await Task.Yield();
        throw onPurpose ? new LiveException("No more.") : new InvalidOperationException("secret");
    }

    [LiveEvent]
    private int Produced() => produced;

    [LiveEvent]
    private bool HasStopped() => journal.Lines.Contains("stopped");

    [LiveEvent]
    private void Quit() => Close();
}

internal sealed partial class TickerCalls(Journal journal) : IDisposable
{
    public void Dispose() => journal.Lines.Enqueue("disposed");

    [LiveEvent]
    private async IAsyncEnumerable<string> Spell(string word)
    {
        foreach (var letter in word)
        {
            await Task.Yield();
            journal.Lines.Enqueue($"{letter}");
            yield return $"{letter}";
        }
    }

    [LiveEvent]
    private static async IAsyncEnumerable<int> Linger([EnumeratorCancellation] CancellationToken token)
    {
        yield return 1;
        await Task.Delay(Timeout.Infinite, token);
    }
}
