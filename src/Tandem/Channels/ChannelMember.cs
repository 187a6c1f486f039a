using System.Security.Claims;
using System.Text.Json;
using Tandem.Calls;
using Tandem.Connections;
using Tandem.Events;
using Tandem.Guards;
using Tandem.Patterns;
using Tandem.Presence;

namespace Tandem.Channels;

/// <summary>One client's membership of one channel: its <see cref="LiveChannel"/> from the join to the leave.</summary>
internal sealed class ChannelMember(ChannelServices shared, Caller caller, string name) : CancellableJoin(shared.Core, caller), IPresenceOwner
{
    /// <summary>How long <c>LeaveAsync</c> waits for a stream that doesn't heed its cancellation.</summary>
    private static readonly TimeSpan TimeForStreams = TimeSpan.FromSeconds(1);

    private Admission? admission;
    private LiveChannel? instance;
    private List<IDisposable>? owned;
    private Occupancy? occupancy;
    private bool hasJoined;

    public ChannelServices Shared => shared;

    public string Name => name;

    /// <summary>Tells a broadcast's sender from the other members, also after a rejoin.</summary>
    public string Key { get; private set; } = "";

    public JsonElement Payload { get; private set; }

    public LiveParams Params => admission!.Place.Params;

    public ClaimsPrincipal User => admission!.User;

    public IStepOwner Steps => admission!;

    public MemberDelivery Delivery { get; private set; } = null!;

    public IServiceProvider Provider => shared.Provider;

    public bool HasLeft { get; private set; }

    public ValueTask WhenConnectedAsync(Func<ValueTask> work) => work();

    public T Own<T>(T resource)
        where T : IDisposable
    {
        if (IsClosed)
        {
            resource.Dispose();
            throw new InvalidOperationException($"{this} has been left, so it can start nothing new.");
        }

        (owned ??= []).Add(resource);
        return resource;
    }

    public void Disown(IDisposable resource) => owned?.Remove(resource);

    public override string ToString() => instance?.GetType().Name ?? "A channel";

    protected override async ValueTask OpenAsync(JoinRequest request)
    {
        var match = shared.Types.Find(name);
        admission = match is null ? null : shared.Types.AdmissionTo(match, Connection!);
        var refusal = admission is not null ? await admission.EnterAsync($"This user may not join '{name}'.")
            : NamePattern.IsValidName(name) ? new(MemberEnds.UnknownChannel, $"No channel is mapped to '{name}'.")
            : new(MemberEnds.UnknownChannel, $"A channel's name has 1 to {NamePattern.MaxNameBytes} bytes, and no control character.");
        if (refusal is not null)
        {
            await RefuseAsync(request, refusal);
            return;
        }

        foreach (var earlier in Connection!.Inbox.Joins.TakeWhile(join => join != this).OfType<ChannelMember>().Where(other => other.Name == name))
        {
            earlier.Stop(MemberEnds.Rejoined);
            await earlier.FlushAsync();
        }

        var asked = ChannelRequest.Read(request.Payload);
        (Payload, Key) = (asked.Payload, asked.Member ?? RandomId.Create());

        // Before the app's code loads anything, so that no broadcast falls between its answer and the first push.
        Delivery = Own(new MemberDelivery(this, shared.Feeds.OfChannel(name), withPositions: asked.Member is not null));
        await Delivery.SubscribeAsync(asked.Since, asked.Recent);
        if (await JoinAsync(match!.Target, request))
        {
            // As a message of its own: the join has its reply by now, so what throws is a crash and no refusal.
            await ((IMailboxOwner)this).HandleAsync(new Func<ValueTask>(Delivery.OpenAsync));
        }
    }

    protected override async ValueTask HandleAsync(IncomingEvent incoming) =>
        await ((await AnswerAsync(incoming)).Crashed ? EndAsync(MemberEnds.Crashed) : default);

    protected override ValueTask<EventOutcome> RunAsync(IncomingEvent incoming, CancellationToken token) =>
        incoming.Name != Payloads.History ? shared.Events.DispatchAsync(instance!, incoming, token, this, owner: admission)
        : Delivery.Feed.Retention is null ? new(new EventOutcome(new(Failure.Invalid, $"The channel '{name}' keeps no history.")))
        : ReadHistoryAsync(incoming.Payload);

    protected override async ValueTask<bool> ReauthorizeAsync()
    {
        if (hasJoined && !await admission!.MayStayAsync(instance!.GetType()))
        {
            return false;
        }

        await ReviewStreamsAsync(handler => PassesGuardAsync(admission!, instance!, handler));
        return true;
    }

    protected override ValueTask FaultedAsync(Failure failure) => EndAsync(MemberEnds.Crashed);

    protected override async ValueTask CloseAsync(JoinEnd end)
    {
        var (reason, resources) = (MemberEnds.ReasonOf(end), owned);
        (owned, HasLeft) = (null, !hasJoined || reason is LeaveReason.Left or LeaveReason.Closed);
        resources?.ForEach(static resource => resource.Dispose());
        await using (admission)
        {
            try
            {
                await LeaveAsync(reason);
            }
            catch (Exception exception)
            {
                await admission!.ReportAsync(instance!.GetType(), exception);
                throw;
            }
        }
    }

    protected override void LetGo() => _ = VacateAsync(static () => default).AsTask();

    private async ValueTask LeaveAsync(LeaveReason reason)
    {
        try
        {
            await EndStreamsAsync().WaitAsync(TimeForStreams, Services.Time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await (hasJoined ? instance!.LeaveAsync(reason) : default);
        }
        finally
        {
            await VacateAsync(() => instance!.LastLeftAsync());
        }
    }

    private ValueTask VacateAsync(Func<ValueTask> last) => Interlocked.Exchange(ref occupancy, null) is { } held ? shared.Occupancies.LeaveAsync(held, last) : default;

    private async ValueTask<bool> JoinAsync(ChannelType type, JoinRequest request)
    {
        try
        {
            object? answer = null;
            await admission!.RunAsync(LiveStepKind.Mount, type.Class, async () =>
            {
                instance = (LiveChannel)type.Create(admission!.Scope, null);
                instance.AttachedMember = this;
                answer = await instance.JoinAsync();
                occupancy = await shared.Occupancies.EnterAsync(name, instance.FirstJoinedAsync, Ended);

                // A member whose code took too long has been ended without waiting for it.
                await (IsClosed ? VacateAsync(instance.LastLeftAsync) : default);
            });
            Reply(request.Seq, answer is null ? default : shared.Json.Encode(answer));
            return hasJoined = true;
        }
        catch (StepRefusedException refusal)
        {
            await RefuseAsync(request, new(Failure.Unauthorized, refusal.Message));
            return false;
        }
        catch (Exception exception) when (exception is LiveException or BindingException or BadHttpRequestException)
        {
            // LiveParams throws the last for a part of the name that won't parse.
            await RefuseAsync(request, new(exception is LiveException ? MemberEnds.Refused : Failure.Invalid, exception.Message));
            return false;
        }
    }

    private async ValueTask<EventOutcome> ReadHistoryAsync(JsonElement payload)
    {
        var (before, limit) = ChannelRequest.ReadPage(payload);
        return new(Value: await Delivery.ReadPageAsync(before, limit));
    }
}
