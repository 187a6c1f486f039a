using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Tandem.Tests.Views;

public sealed partial class ConsumeTests : IAsyncLifetime
{
    private readonly Journal journal = [];
    private readonly FakeTimeProvider clock = new();
    private readonly Channel<string> words = Channel.CreateUnbounded<string>();
    private TestApp app = null!;
    private WirePage page = null!;

    public async ValueTask InitializeAsync()
    {
        app = await TestApp.StartAsync(
            app =>
            {
                app.MapLive<Chat>("/");
                app.MapLive<Chat>("/http").WithHttpOnly();
            },
            builder => builder.Services.AddSingleton(journal).AddSingleton<TimeProvider>(clock).AddSingleton(words).AddScoped<Model>());
        page = await WirePage.OpenAsync(app.Url);
    }

    public async ValueTask DisposeAsync()
    {
        await page.DisposeAsync();
        await app.DisposeAsync();
    }

    [Fact]
    public async Task The_first_item_shows_at_once_and_the_next_thousand_in_one_render()
    {
        await page.EventAsync("ask");
        Say("a");
        Assert.Contains("\"a\"", (await page.PushAsync()).ToString());

        Say([.. Enumerable.Repeat("b", 1000)]);
        await Wait.UntilAsync(() => journal.Count(entry => entry == "b") == 1000);
        clock.Advance(TimeSpan.FromMilliseconds(33));
        Assert.Contains($"\"a{new string('b', 1000)}\"", (await page.PushAsync()).ToString());

        Say("c");
        words.Writer.Complete();
        Assert.Matches("bc\\.\".*done 1002", (await page.PushAsync()).ToString());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_handlers_services_last_until_a_cancel_or_an_unmount_ends_the_sequence(bool cancels)
    {
        await page.EventAsync("ask");
        Say("a");
        await page.PushAsync();

        await (cancels ? page.EventAsync("stop") : page.Client.SendAsync(3));

        await journal.HasAsync("disposed");
        Assert.Equal(["a", "ended", "disposed"], journal);
        Assert.Empty(app.Logs.Problems);
    }

    [Theory]
    [InlineData("the sequence")]
    [InlineData("the callback")]
    public async Task A_failure_keeps_what_came_and_is_logged(string where)
    {
        await page.EventAsync("ask");
        Say("a");
        await page.PushAsync();

        Say("b", where);

        Assert.Matches("\"ab\".*failed", (await page.PushAsync()).ToString());
        Assert.Equal(where, Assert.Single(app.Logs.Problems).Exception!.Message);
    }

    [Fact]
    public async Task An_http_only_page_waits_for_the_whole_sequence()
    {
        Say("a", "b");
        words.Writer.Complete();

        Assert.Contains("<p>ab.</p><i>done 2</i>", (await WirePage.FetchAsync(app.Url, "/http?ask=1")).Html);
    }

    private void Say(params string[] said) => Array.ForEach(said, word => words.Writer.TryWrite(word));

    internal sealed class Model(Channel<string> words, Journal journal) : IDisposable
    {
        public async IAsyncEnumerable<string> AnswerAsync([EnumeratorCancellation] CancellationToken token = default)
        {
            try
            {
                await foreach (var word in words.Reader.ReadAllAsync(token))
                {
                    yield return word == "the sequence" ? throw new InvalidOperationException(word) : word;
                }
            }
            finally
            {
                journal.Enqueue("ended");
            }
        }

        public void Dispose() => journal.Enqueue("disposed");
    }

    internal sealed partial class Chat(Journal journal, IServiceProvider services) : LiveView
    {
        private LiveTask<int>? reading;
        private string answer = "";

        private string State => reading switch { { IsDone: true } => $"done {reading.Value}", { IsFailed: true } => "failed", _ => "" };

        protected internal override ValueTask MountAsync()
        {
            if (Params["ask"] is not null)
            {
                Ask(services.GetRequiredService<Model>());
            }

            return default;
        }

        protected override Html Render() => $"<p>{answer}</p><i>{State}</i>";

        [LiveEvent]
        private void Ask(Model model) => reading = Consume(model.AnswerAsync(), Add, () => answer += ".");

        [LiveEvent]
        private void Stop() => reading!.Cancel();

        private void Add(string word)
        {
            answer += word == "the callback" ? throw new InvalidOperationException(word) : word;
            journal.Enqueue(word);
        }
    }
}
