using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Tandem.Tests.Channels;

/// <summary>A member's timers, slow work and topics, the hooks for the first and last member, and a push to one connection.</summary>
public sealed partial class MemberWorkTests : ChannelTest
{
    private readonly FakeTimeProvider clock = new();
    private readonly TaskCompletionSource gate = new();

    [Fact]
    public async Task Timers_run_in_the_members_turn_and_end_with_it()
    {
        var member = await JoinAsync(await StartDesksAsync(), "desk:1");
        await member.SendAsync("time");

        clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(["tick"], await member.TakeAsync(1));
        clock.Advance(TimeSpan.FromSeconds(0.5));
        Assert.Equal(["once"], await member.TakeAsync(1));
        clock.Advance(TimeSpan.FromSeconds(0.5));
        Assert.Equal(["tick"], await member.TakeAsync(1));

        await member.LeaveAsync();
        await Journal.HasAsync("last desk:1");
        clock.PassSeconds(3);
        Assert.Equal(2, Journal.Lines.Count(line => line == "tick"));
    }

    [Fact]
    public async Task Started_work_lets_events_go_on_reports_back_and_is_cancelled_by_a_leave()
    {
        var app = await StartDesksAsync();
        var (stays, leaves) = (await JoinAsync(app, "desk:1"), await JoinAsync(app, "desk:1"));
        await stays.SendAsync("work");
        await leaves.SendAsync("work");
        await Wait.UntilAsync(() => Journal.Lines.Count(line => line == "working") == 2);

        await leaves.LeaveAsync();
        await Journal.HasAsync("cancelled");
        gate.SetResult();

        Assert.Equal(["worked"], await stays.TakeAsync(1));
    }

    [Fact]
    public async Task A_member_publishes_to_all_or_to_the_others()
    {
        var app = await StartDesksAsync();
        var (ada, bob) = (await JoinAsync(app, "desk:1"), await JoinAsync(app, "desk:2"));

        await ada.SendAsync("tell", new { text = "others", exceptSender = true });
        await ada.SendAsync("tell", new { text = "all", exceptSender = false });

        Assert.Equal(["all"], await ada.TakeAsync(1));
        Assert.Equal(["others", "all"], await bob.TakeAsync(2));
    }

    [Fact]
    public async Task The_first_and_last_member_are_counted_by_name_and_a_refused_one_is_neither()
    {
        var app = await StartDesksAsync();
        await JoinAsync(app, "desk:1", "refuse");
        var (first, second) = (await JoinAsync(app, "desk:1"), await JoinAsync(app, "desk:1"));
        await JoinAsync(app, "desk:2");

        await first.LeaveAsync();
        await Journal.HasAsync("left desk:1");
        Assert.Equal(["first desk:1", "first desk:2", "left desk:1"], Journal.Lines);

        await second.CloseTabAsync();
        await Journal.HasAsync("last desk:1");
        await JoinAsync(app, "desk:1");
        Assert.Equal(["left desk:1", "vacated desk:1", "last desk:1", "first desk:1"], Journal.Lines.Skip(3));
    }

    [Fact]
    public async Task Others_wait_for_the_first_members_hook_and_take_its_place_if_it_throws()
    {
        var app = await StartDesksAsync();
        var failing = JoinAsync(app, "desk:1", "fail-slowly");
        await Journal.HasAsync("first desk:1");
        var waiting = JoinAsync(app, "desk:1", "note");
        await Journal.HasAsync("joining");

        gate.SetResult();

        Assert.Equal("refused", (await failing).Answer.Code);
        Assert.False((await waiting).Answer.IsFailure);
        Assert.Equal(["first desk:1", "joining", "vacated desk:1", "first desk:1"], Journal.Lines);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_push_by_id_reaches_that_connection_alone_from_any_node(bool isOnOtherNode)
    {
        var backplane = new SharedBackplane();
        var here = await StartAsync(isOnOtherNode ? backplane.AddTo : null);
        var connections = (isOnOtherNode ? await StartAsync(backplane.AddTo) : here).Get<LiveConnections>();
        var (meant, other) = (await ConnectAsync(here), await ConnectAsync(here));

        foreach (var unknown in new[] { "", "nobody", new string('A', 34), meant.Id + "x" })
        {
            await connections.WithId(unknown).PushAsync("lost", 0);
        }

        await connections.WithId(meant.Id!).PushAsync("hello", 1);
        await connections.WithId(meant.Id!).PushAsync("hello", 2);
        await connections.WithId(other.Id!).CloseAsync();

        Assert.Equal("""[6,0,"hello",1] [6,0,"hello",2]""", $"{await meant.PushAsync()} {await meant.PushAsync()}");
        Assert.Equal("closed", (await other.CloseFrameAsync()).Code);
        Assert.Empty(other.TakePassedOver());
    }

    private Task<TestApp> StartDesksAsync() => StartAsync(services => services.AddSingleton<TimeProvider>(clock).AddSingleton(gate), app => app.MapChannel<Desk>("desk:{id}"));

    internal sealed partial class Desk(Journal journal, TaskCompletionSource gate) : LiveChannel
    {
        private static readonly Topic<string> Gossip = new("gossip");

        protected internal override ValueTask<object?> JoinAsync()
        {
            Subscribe(Gossip, text => PushAsync(text, 0));
            if (ReadJoinPayload<string>() == "note")
            {
                journal.Lines.Enqueue("joining");
            }

            return ReadJoinPayload<string>() == "refuse" ? throw new LiveException("No.") : default;
        }

        protected internal override async ValueTask FirstJoinedAsync(CancellationToken vacated)
        {
            vacated.Register(() => journal.Lines.Enqueue($"vacated {Name}"));
            journal.Lines.Enqueue($"first {Name}");
            if (ReadJoinPayload<string>() == "fail-slowly")
            {
                await gate.Task;
                throw new LiveException("The feed is down.");
            }
        }

        protected internal override ValueTask LeaveAsync(LeaveReason reason) => Note($"left {Name}");

        protected internal override ValueTask LastLeftAsync() => Note($"last {Name}");

        private ValueTask Note(string line)
        {
            journal.Lines.Enqueue(line);
            return default;
        }

        [LiveEvent]
        private void Time()
        {
            Every(TimeSpan.FromSeconds(1), async () =>
            {
                await Note("tick");
                await PushAsync("tick", 0);
            });
            After(TimeSpan.FromSeconds(1.5), () => PushAsync("once", 0));
            After(TimeSpan.FromSeconds(1), () => PushAsync("never", 0)).Dispose();
        }

        [LiveEvent]
        private void Work() => Start(
            async token =>
            {
                using var noting = token.Register(() => journal.Lines.Enqueue("cancelled"));
                await Note("working");
                await gate.Task;
                return "worked";
            },
            result => PushAsync(result, 0));

        [LiveEvent]
        private ValueTask Tell(string text, bool exceptSender) => PublishAsync(Gossip, text, exceptSender);
    }
}
