using Tandem.Bounds;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Templates;

namespace Tandem.Views;

/// <summary>A page for the length of one HTTP request. Disposing of it unmounts the view, unless it has been parked.</summary>
internal sealed class PageRequest : IAsyncDisposable
{
    private readonly ParkedPages parked;
    private bool isParked;

    public PageRequest(HttpContext context, LiveRoute route, Caller caller, ViewServices services, ParkedPages parked)
    {
        (Context, this.parked) = (context, parked);
        Join = new PageJoin(services, caller);
        Page = Join.Begin(caller, route.At(PageUrl.Of(context.Request), context, services.Gate));
    }

    public HttpContext Context { get; }

    public PageJoin Join { get; }

    public Page Page { get; }

    /// <summary>Runs the app's code in the page's mailbox, and stops waiting for it when the client has gone, so that the view can be ended.</summary>
    public Task<T> RunAsync<T>(Func<ValueTask<T>> work) => Join.RunAsync(work).WaitAsync(Context.RequestAborted);

    /// <summary>Mounts and renders the view. Returns false if it wants to be somewhere else.</summary>
    public Task<bool> MountAsync(int viewId = 0) => RunAsync(async () =>
    {
        await Page.MountAsync(Page.Location, viewId);
        if (Page.Navigation is null)
        {
            await Page.RenderAsync();
        }

        return Page.Navigation is null;
    });

    /// <summary>Waits for slow work, whose result has no connection to follow on.</summary>
    public async Task FinishWorkAsync()
    {
        while (await RunAsync(() => new ValueTask<List<Task>?>(Page.TakeWork())) is { } work)
        {
            await Task.WhenAll(work).WaitAsync(Context.RequestAborted);
        }
    }

    /// <summary>Renders the view as a part of a document, and parks it for that document's connection.</summary>
    /// <param name="around">Writes what surrounds the view's markup. It runs in the page's turn.</param>
    public async Task<PooledBuffer> WriteAsync(Func<Html, Html> around)
    {
        var id = RandomId.Create();
        var markup = await RunAsync(async () =>
        {
            using var view = PooledBuffer.Rent();
            PageMarkup.Write(view, Join, await Page.RenderAsync(), id);
            var whole = Page.View.Rendering.Within(around, new Html(new EncodedNode(view.Memory)));
            var output = PooledBuffer.Rent();
            new MarkupWriter(output, withMarkers: false).Write(whole.ToValue());
            return Page is { Head: { } head, Location.Route.IsEmbedded: false } ? WithHead(output, head) : output;
        });
        if (isParked = !Page.Location.Route.IsHttpOnly && !HttpMethods.IsHead(Context.Request.Method))
        {
            parked.Park(id, Join);
        }

        return markup;
    }

    /// <summary>Answers with the whole document.</summary>
    /// <param name="status">By default, what the view asks for.</param>
    /// <param name="problem">Why a post failed, for a page that has no script to tell.</param>
    public async Task RespondAsync(int? status = null, string? problem = null)
    {
        using var document = await WriteAsync(view =>
            Page.Location.Route.Document(new LivePage(Page, $"{Alert(problem)}{GapNotice()}{view}", Context)));
        var response = Context.Response;
        response.StatusCode = status ?? Page.StatusCode ?? response.StatusCode;
        await SendAsync("text/html; charset=utf-8", document);
    }

    public async Task SendAsync(string contentType, PooledBuffer body)
    {
        var response = Context.Response;
        (response.ContentType, response.ContentLength) = (contentType, body.Length);
        var writing = response.Body.WriteAsync(body.Memory, Context.RequestAborted);

        // Until the client has read it, it is here and in the server's buffers.
        using var held = writing.IsCompleted ? null : RequestTransfer.OfResponse(Join.Services.Budgets, Context, 3L * body.Length);
        await writing;
    }

    /// <summary>Sends the browser where the view asked to go, or else back to the view, with the flash messages.</summary>
    public async Task RedirectAsync(string? problem = null)
    {
        var (url, flash) = await Join.RunAsync(async () => (Page.Navigation?.Url ?? Page.Location.Url.Full, await FlashCookie.ForAsync(Page, problem)));
        var response = Context.Response;
        response.Headers.Append("Set-Cookie", flash);
        response.StatusCode = HttpMethods.IsPost(Context.Request.Method) ? StatusCodes.Status303SeeOther : StatusCodes.Status302Found;
        response.Headers.Location = url;
    }

    public async ValueTask DisposeAsync()
    {
        if (!isParked)
        {
            Join.Stop(JoinEnd.Disconnected);
            await Join.FlushAsync();
        }
    }

    private static Html Alert(string? problem) => Html.If(problem is not null, $"""<p role="alert" live-error>{problem}</p>""");

    private static PooledBuffer WithHead(PooledBuffer document, PageHead head)
    {
        using (document)
        {
            var output = PooledBuffer.Rent();
            DocumentHead.Write(output, document.Span, head);
            return output;
        }
    }

    /// <summary>With script, the client tells of a failed component.</summary>
    private Html GapNotice() => Page.HasHadFaults && Page.Faults.LeavesGap && Join.Services.Options.ShowNotices
        ? Html.Raw($"<noscript>{Alert(NoticeTexts.MissingPart(Page.Services)).ToString()}</noscript>")
        : default;
}
