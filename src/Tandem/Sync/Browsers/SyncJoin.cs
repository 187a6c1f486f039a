using System.Text.Json;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Guards;
using Tandem.Patterns;

namespace Tandem.Sync;

internal sealed class SyncJoinFactory(ConnectionServices core, IServiceProvider provider) : IJoinFactory
{
    public string Kind => "sync";

    public Join Create(Connection connection, JsonElement payload) => new SyncJoin(core, provider, connection.Caller);
}

/// <summary>
/// A browser's stay with a shared object. It queues nothing: it remembers the version that it has sent, and whenever the
/// connection has room it sends the changes since, or a snapshot.
/// </summary>
internal sealed partial class SyncJoin(ConnectionServices core, IServiceProvider provider, Caller caller) : Join(core, caller), IBrowser
{
    /// <summary>With this many changes waiting for the store, browsers keep theirs for now.</summary>
    private const int MaxPending = 1000;

    private static readonly Failure Unavailable = new("unavailable", "The store of shared objects can't be reached.");
    private static readonly Failure Full = new(Failure.Limit, "The server has no room for another shared object.");
    private static readonly JoinEnd Released = new("released", "The shared object was released while its browser was away.", Rejoin: true);
    private static readonly Func<ValueTask> Nudge = static () => default;

    private Hold? hold;
    private Admission? admission;
    private string writer = "";
    private string? epoch;
    private long version;
    private int isAwake;

    public bool IsAway => Connection?.Transport == LiveTransports.None;

    private Replica Replica => hold!.Replica;

    public void Evict() => Stop(Released);

    public void Wake()
    {
        if (Interlocked.Exchange(ref isAwake, 1) == 0)
        {
            Post(Nudge);
        }
    }

    public override string ToString() => hold?.Replica.Mapping.Name ?? "A shared object";

    protected override async ValueTask OpenAsync(JoinRequest request)
    {
        Failure? refusal;
        try
        {
            refusal = await AdmitAsync(request.Payload);
        }
        catch (StepRefusedException exception)
        {
            refusal = new(Failure.Unauthorized, exception.Message);
        }
        catch (LiveException exception)
        {
            refusal = new(Failure.Error, exception.Message);
        }
        catch (DiskFullException)
        {
            refusal = Full;
        }
        catch (IOException exception)
        {
            LogUnavailable(Services.Logger, exception);
            refusal = Unavailable;
        }

        if (refusal is not null)
        {
            await RefuseAsync(request, refusal);
            return;
        }

        Replica.Browsers.Add(this);
        Reply(request.Seq);
        SendNews();
    }

    /// <summary>An event is a run of changes. Its reply names those that are refused; the others are confirmed by their pushes.</summary>
    protected override async ValueTask HandleAsync(IncomingEvent incoming)
    {
        if (incoming.Payload.ValueKind != JsonValueKind.Array || !incoming.Payload.EnumerateArray().All(IsChange))
        {
            Fail(incoming.Seq, new(Failure.Invalid, "A shared object takes an array of changes, each a counter and its steps."));
            return;
        }

        // The second half of the room is for objects that have nothing waiting yet, and for server code.
        var pending = provider.GetRequiredService<SyncServices>().Bounds.Pending;
        if (Replica.PendingCount >= MaxPending || pending.Used > (Replica.PendingCount > 0 ? pending.Limit / 2 : pending.Limit))
        {
            pending.Report.Refused("a browser's changes for now, which it will send again");
            Fail(incoming.Seq, Unavailable);
            return;
        }

        await using var scope = provider.GetRequiredService<IServiceScopeFactory>().CreateAsyncScope(admission);
        using var refused = PooledBuffer.Rent();
        refused.Write((byte)'{');
        var judge = new BrowserChange(Replica, Connection!, admission!.User, scope.ServiceProvider);
        foreach (var change in incoming.Payload.EnumerateArray())
        {
            if (await TryAsync(judge, change, scope.ServiceProvider) is { } failure)
            {
                if (failure == Unavailable)
                {
                    Fail(incoming.Seq, failure);
                    return;
                }

                refused.WriteItem(change[0].GetRawText());
                refused.Write(":{"u8);
                Frame.WriteFailure(refused, failure.Code, failure.Message, failure.Detail);
                refused.Write((byte)'}');
            }
        }

        refused.Write((byte)'}');
        Reply(incoming.Seq, new(refused.Length > 2 ? refused.ToArray() : null));
    }

    protected override ValueTask<bool> ReauthorizeAsync() => hold is null ? new(true) : admission!.MayStayAsync(Replica.Mapping.Type.ClrType);

    protected override ValueTask SettleAsync()
    {
        Volatile.Write(ref isAwake, 0);
        if (hold is not null && !Connection!.Outbox.IsBacklogged)
        {
            SendNews();
        }

        return default;
    }

    protected override ValueTask CloseAsync(JoinEnd end)
    {
        hold?.Replica.Browsers.Remove(this);
        hold?.Dispose();
        return admission?.DisposeAsync() ?? default;
    }

    private static bool IsChange(JsonElement change) => change.ValueKind == JsonValueKind.Array && change.GetArrayLength() >= 2 && NumberOf(change[0]) > 0;

    private static long NumberOf(JsonElement json) => json.ValueKind == JsonValueKind.Number && json.TryGetInt64(out var number) ? number : -1;

    private static JsonElement Part(JsonElement payload, string name) => payload.ValueKind == JsonValueKind.Object && payload.TryGetProperty(name, out var part) ? part : default;

    private static string? TextOf(JsonElement payload, string name) => Part(payload, name) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;

    [LoggerMessage(LogLevel.Warning, "A browser could not open a shared object, since the store can't be reached.")]
    private static partial void LogUnavailable(ILogger logger, Exception exception);

    [LoggerMessage(LogLevel.Error, "Checking a browser's change to a shared {Type} threw.")]
    private static partial void LogCheckFailed(ILogger logger, Exception exception, string type);

    private async ValueTask<Failure?> AdmitAsync(JsonElement payload)
    {
        if (NumberOf(Part(payload, "v")) != WireFormat.Version || TextOf(payload, "name") is not { } name || TextOf(payload, "writer") is not { Length: >= 16 and <= 64 } id)
        {
            return new(Failure.Invalid, $"A shared object is joined with a name, a writer and version {WireFormat.Version} of the format.");
        }

        var patterns = provider.GetRequiredService<PatternMap<SyncMapping>>();
        if (patterns.Find(name) is not { } match)
        {
            return new("unknown-name", "No shared object is mapped to that name.");
        }

        admission = patterns.AdmissionTo(match, Connection!);
        if (await admission.EnterAsync("This user may not open that shared object.") is { } refusal)
        {
            return refusal;
        }

        (writer, epoch, version) = (id, TextOf(payload, "epoch"), NumberOf(Part(payload, "version")));
        await admission.RunAsync(
            LiveStepKind.Mount, match.Target.Type.ClrType, async () => hold ??= await provider.GetRequiredService<OpenObjects>().HoldAsync(name, match, forBrowser: true, Ended));
        if (hold is null)
        {
            return Full;
        }

        // The browser may come from a node that was ahead of this one, and must not go back in time.
        if (epoch is not null && (epoch != Replica.Confirmed.Epoch || version > Replica.Confirmed.Version))
        {
            await Replica.Log.CatchUpAsync().WaitAsync(Ended);
        }

        // After a deploy that changed the class, the changes that it missed are not enough.
        epoch = TextOf(payload, "shape") == match.Target.Shape ? epoch : null;
        return null;
    }

    private async ValueTask<Failure?> TryAsync(BrowserChange judge, JsonElement change, IServiceProvider services)
    {
        try
        {
            // A filter may swallow the change's refusal, which the browser must hear of all the same.
            var isApplied = false;
            await admission!.RunAsync(LiveStepKind.Event, Replica.Mapping.Type.ClrType, Work.From(Apply), services: services);
            return isApplied ? null : new(Failure.Invalid, "The change was refused.");

            void Apply()
            {
                judge.Apply(writer, change[0].GetInt64(), change[1]);
                isApplied = true;
            }
        }
        catch (StepRefusedException refusal)
        {
            return new(Failure.Unauthorized, refusal.Message);
        }
        catch (ObjectDisposedException) when (Replica.IsReleased)
        {
            // The browser came back just too late. It keeps its changes for the next join.
            return Unavailable;
        }
        catch (Refusal refusal)
        {
            return new(refusal.Code, refusal.Message);
        }
        catch (LiveException exception)
        {
            return new(Failure.Invalid, exception.Message);
        }
        catch (Exception exception)
        {
            LogCheckFailed(Services.Logger, exception, ToString());
            return Failure.From(exception, $"Checking the change to {this}", Services.IsDevelopment);
        }
    }

    private void SendNews()
    {
        var (now, missed, mark) = Replica.Since(epoch, version, writer);
        if (missed is null)
        {
            Push("snapshot", new(WireFormat.WriteSnapshot(now, mark, Replica.Mapping)));
            (epoch, version) = (now.Epoch, now.Version);
            return;
        }

        foreach (var change in missed.TakeWhile(_ => !Connection!.Outbox.IsBacklogged))
        {
            var isOwn = change.Counter > 0 && change.Writer == writer;
            if (isOwn || !change.IsEmpty)
            {
                Push("", new(isOwn ? WireFormat.WriteOwnChange(change) : change.Push));
            }

            version = change.Version;
        }
    }
}
