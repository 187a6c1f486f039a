using System.Net;

namespace Tandem.Redis;

/// <summary>Asks several servers one question, again and again. One that hangs has one question open, and holds up only the round that asked it.</summary>
internal sealed class Poll<T>
{
    private readonly Dictionary<EndPoint, Task<T>> open = [];

    /// <summary>Returns the answers that have come since the last round. <paramref name="ask"/> must not fail.</summary>
    public async Task<Dictionary<EndPoint, T>> TakeAsync(IEnumerable<EndPoint> servers, Func<EndPoint, Task<T>> ask, TimeSpan patience)
    {
        Task asked = Task.WhenAll([.. servers.Where(server => !open.ContainsKey(server)).Select(server => open[server] = ask(server))]);
        await asked.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Dictionary<EndPoint, T> answers = [];
        foreach (var (server, question) in open.Where(entry => entry.Value.IsCompleted).ToArray())
        {
            open.Remove(server);
            answers[server] = await question;
        }

        return answers;
    }

    /// <summary>Waits for the questions that are still open.</summary>
    public Task<T[]> FinishAsync() => Task.WhenAll(open.Values);
}
