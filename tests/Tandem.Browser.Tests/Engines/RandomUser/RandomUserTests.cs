using System.Diagnostics;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;

namespace Tandem.Browser.Tests.Engines;

/// <summary>
/// A user types, ticks, picks and moves rows at random, while a colleague edits the same board, and the network and the
/// server fail. After each round the answers come in, and page and server must be as the <see cref="Oracle"/> says.
/// A seed fixes the steps, but not how they race, so a failure may take a few runs to repeat.
/// </summary>
public abstract class RandomUserTests : EngineTest
{
    private const int Rounds = 4;
    private const int StepsInRound = 15;

    private readonly Board board = new();
    private readonly Oracle oracle;
    private readonly List<string> story = [];

    /// <summary>The cards in the order of their making. The board's own order depends on races, so no choice rests on it.</summary>
    private readonly List<int> cards = [1, 2, 3, 4];

    private Random random = null!;
    private User user = null!;

    /// <summary>The one card whose fields the colleague edits in this round. The user leaves them alone, so that each has one right value.</summary>
    private int theirs;

    protected RandomUserTests(Engine engine)
        : base(engine) => oracle = new(board);

    public static TheoryData<int> LiveSeeds => [.. Seeds.Take(3)];

    public static TheoryData<int> HttpOnlySeeds => [.. Seeds.Take(1)];

    [Theory]
    [MemberData(nameof(LiveSeeds))]
    public async Task No_input_is_lost_or_misplaced_under_latency_drops_and_remounts(int seed)
    {
        board.HasDrafts = true;
        await StartAsync(app => app.MapLive<BoardView>("/"));

        await PlayAsync(seed, FailAsync);
    }

    [Theory]
    [MemberData(nameof(HttpOnlySeeds))]
    public async Task No_input_is_lost_or_misplaced_on_a_slow_page_without_a_connection(int seed)
    {
        await StartAsync(app => app.MapLive<BoardView>("/").WithHttpOnly());

        await PlayAsync(seed, () => Task.CompletedTask);
    }

    protected override void AddServices(IServiceCollection services) => services.AddSingleton(board);

    private async Task PlayAsync(int seed, Func<Task> fail)
    {
        (random, user) = (new(seed), new(Tab, oracle));
        Script = await File.ReadAllTextAsync(Repository.PathOf("tests/Tandem.Browser.Tests/Engines/RandomUser/board.js"));
        board.Arrange(_ => [.. cards]);
        await GoAsync("/");
        for (var round = 0; round < Rounds; round++)
        {
            theirs = Any([.. cards]);
            if (user.Card == theirs)
            {
                user.LookAway();
            }

            Network.Delay = TimeSpan.FromMilliseconds(Any(0, 10, 50, 150));
            story.Add($"-- A round with a delay of {Network.Delay.TotalMilliseconds} ms each way");
            for (var step = 0; step < StepsInRound; step++)
            {
                await (random.Next(20) switch { < 13 => WorkAsync(), < 17 => CollaborateAsync(), _ => fail() });
            }

            Reconnect();
            var faults = await SettleAsync();
            Assert.True(faults.Count == 0, $"{Seeds.Repeat(seed)}{string.Join('\n', faults)}\nThe steps were:\n{string.Join('\n', story)}");
        }
    }

    private async Task WorkAsync()
    {
        var card = Any([.. cards.Where(card => card != theirs)]);
        var (text, box, select) = (Any("title", "code", "scratch", "owner", "notes", "notes", "memo", "message"), Any("done", "urgent"), Any("lane", "size"));
        var (option, to, fraction) = (Any(Board.Options), random.Next(cards.Count), Any(1, 1, 0.5, 0));
        var keys = string.Concat(Enumerable.Range(0, random.Next(1, 5)).Select(_ => AnyKey()));
        var spelt = Key.Names.Aggregate(keys, (spelt, key) => spelt.Replace(key.Key, $"<{key.Value}>", StringComparison.Ordinal));
        await (random.Next(16) switch
        {
            < 4 => Step($"Type '{spelt}' in {text}-{card}, {fraction} of the way in", async () =>
            {
                await user.FocusAsync(text, text switch { "memo" => oracle.Record, "message" => 0, _ => card }, fraction);
                await user.TypeAsync(keys);
            }),
            < 8 => Step($"Type on: '{spelt}'", () => user.TypeAsync(keys)),
            8 => Step("Send the message", user.SayAsync),
            9 or 10 => Step($"Click {box}-{card}", () => user.TickAsync(box, card)),
            11 => Step($"Click {option} of colour-{card}", () => user.ChooseColourAsync(card, option)),
            12 => Step($"Pick {option} in {select}-{card}", () => user.PickAsync(select, card, option)),
            13 => Step($"Click up-{card}", () => user.MoveUpAsync(card)),
            14 => Step($"Drag card {card} to {to}", () => user.DragAsync(card, to)),
            _ => Step("Open the next record", user.OpenNextRecordAsync),
        });

        string AnyKey() => random.Next(4) == 0 ? Any(Key.Backspace, Key.ArrowLeft, Key.Enter, " ") : $"{(char)random.Next('a', 'z' + 1)}";
    }

    private Task CollaborateAsync()
    {
        var (card, to) = (Any([.. cards]), random.Next(cards.Count));
        switch (random.Next(6))
        {
            case 0 when cards.Count < 6:
                var added = 10 + story.Count;
                story.Add($"The colleague adds card {added} at {to}");
                cards.Add(added);
                board.Arrange(order => order.Insert(to, added));
                break;
            case 1 when cards.Count > 3 && card != theirs:
                story.Add($"The colleague removes card {card}");
                cards.Remove(card);
                board.Arrange(order => order.Remove(card));
                break;
            case < 4:
                story.Add($"The colleague moves card {card} to {to}");
                board.Move(card, to);
                break;
            default:
                var (kind, value) = (board.IsDraft(theirs) ? "title" : Any("title", "notes"), $"theirs{story.Count}");
                story.Add($"The colleague saves '{value}' in {kind}-{theirs}");
                oracle[kind, theirs] = board.Saved[$"{kind}-{theirs}"] = value;
                break;
        }

        board.View!.Refresh();
        return Task.CompletedTask;
    }

    private Task FailAsync()
    {
        var fault = random.Next(5);
        oracle.HasRemounted |= fault < 2;
        return fault switch
        {
            0 => Step("The server restarts", () => RestartAsync()),
            1 => Step("The server crashes", CrashAsync),
            2 => Step("The connection drops", Network.Cut),
            _ when Network.IsDown => Step("The network is back", () => Network.IsDown = false),
            _ => Step("The network goes down", Disconnect),
        };
    }

    /// <summary>Waits until all is as it should be, and has stayed so for a round trip. Gives the faults if that never happens.</summary>
    private async Task<List<string>> SettleAsync()
    {
        var (started, wasRight) = (Stopwatch.GetTimestamp(), false);
        while (true)
        {
            await RoundTripAsync();
            var page = JsonSerializer.Deserialize<Sight>(await Tab.EvaluateAsync("user.look()"), JsonSerializerOptions.Web)!;
            var faults = oracle.Faults(page).ToList();
            if (faults.Count > 0 && Stopwatch.GetElapsedTime(started) > Wait.Deadline)
            {
                return faults;
            }

            if (faults.Count == 0 && wasRight)
            {
                oracle.Accept(page);
                await Tab.EvaluateAsync("user.forget()");
                return faults;
            }

            wasRight = faults.Count == 0;
        }
    }

    private T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private Task Step(string what, Func<Task> step)
    {
        story.Add(what);
        return step();
    }

    private Task Step(string what, Action step)
    {
        story.Add(what);
        step();
        return Task.CompletedTask;
    }

    [Collection<ChromiumEngine>]
    public sealed class InChromium(ChromiumEngine engine) : RandomUserTests(engine);

    [Collection<FirefoxEngine>]
    public sealed class InFirefox(FirefoxEngine engine) : RandomUserTests(engine);

    [Collection<WebKitEngine>]
    public sealed class InWebKit(WebKitEngine engine) : RandomUserTests(engine);
}
