using System.Net;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using Tandem.Testing.Wire;

namespace Tandem.Testing.Dom;

/// <summary>Loads documents, and keeps the present one in step with its views.</summary>
internal sealed class Tab(TestBrowser browser) : IAsyncDisposable
{
    private const int MostRedirects = 20;

    private readonly List<JsonNode> models = [];
    private Uri? redirect;
    private IElement? pressed;
    private JsonNode? error;
    private bool isReset;

    public IHtmlDocument Document { get; private set; } = null!;

    public Uri Url { get; private set; } = null!;

    public HttpStatusCode StatusCode { get; private set; }

    public List<LiveRoot> Roots { get; } = [];

    /// <summary>Such a page has no roots, and is used as a browser without script would use it.</summary>
    public bool IsHttpOnly { get; private set; }

    public UserInput Input { get; private set; } = new();

    /// <summary>The files that were offered and not yet fetched.</summary>
    public Queue<Uri> Downloads { get; } = [];

    public string Describe() => Roots is [] ? Document.DocumentElement.OuterHtml : string.Join('\n', Roots.Select(root => root.Element.InnerHtml));

    public async Task LoadAsync(Uri url, HttpContent? posted = null)
    {
        pressed = null;

        // A link leaves the page before it is followed. A form may lead to a file, and then the page stays.
        await (posted is null ? DisposeAsync() : default);
        using var response = await FollowAsync(url, posted);
        if (response is null)
        {
            return;
        }

        await DisposeAsync();
        if (response.Headers.TryGetValues("Refresh", out var refresh) && refresh.First().Split("url=") is [_, var next])
        {
            TryDownload(new(response.RequestMessage!.RequestUri!, next));
        }

        (Url, StatusCode, Input, redirect) = (response.RequestMessage!.RequestUri!, response.StatusCode, new(), null);
        Document = new HtmlParser().ParseDocument(await response.Content.ReadAsStringAsync());
        var elements = Document.QuerySelectorAll("[live-root]");
        IsHttpOnly = elements.Any(LiveRoot.IsHttpOnly);
        foreach (var element in elements.Where(_ => !IsHttpOnly))
        {
            Roots.Add(new(browser, element, RunCommands));
            await Roots[^1].JoinAsync();
        }

        await SettleAsync();
    }

    public Task SubmitNativelyAsync(IHtmlFormElement form, IElement? submitter)
    {
        var url = new Uri(Url, submitter?.GetAttribute("formaction") ?? form.GetAttribute("action") ?? "");
        var fields = Payloads.FieldsOf(form, submitter).ToList();
        return "post".Equals(submitter?.GetAttribute("formmethod") ?? form.GetAttribute("method"), StringComparison.OrdinalIgnoreCase)
            ? LoadAsync(url, new FormUrlEncodedContent(fields))
            : LoadAsync(new UriBuilder(url) { Query = string.Join('&', fields.Select(field => $"{Uri.EscapeDataString(field.Key)}={Uri.EscapeDataString(field.Value)}")) }.Uri);
    }

    /// <summary>Sends an event, shows its result, and returns the reply.</summary>
    public async Task<JsonNode?> SendAsync(IElement from, string name, JsonNode? payload, JsonObject? meta = null, params string[] decided)
    {
        var isSubmit = (string?)meta?["form"] == "submit";
        isReset = false;
        var root = RootOf(from);
        var answer = await root.SendAsync(root.OwnerOf(from), name, payload, meta);
        var isAccepted = isSubmit && !answer.IsFailure && answer.Body?["invalid"] is null;
        string[] released = from is IHtmlFormElement form && (isReset || isAccepted) ? UserInput.FieldsToRelease(form, all: isReset) : [];
        await SettleAsync([.. released, .. decided], isAnswer: true);
        return answer.Checked();
    }

    /// <summary>Submits a live form. Its button goes along if the server has the browser submit it too.</summary>
    public Task SubmitAsync(IHtmlFormElement form, string name, IElement? submitter)
    {
        pressed = submitter;
        return SendAsync(form, name, Payloads.OfForm(form, submitter), new() { ["form"] = "submit" });
    }

    /// <summary>Sends a field's own event. A box or select whose state the server renders shows that state afterwards.</summary>
    public Task SendFromFieldAsync(IElement element, IElement field, string name, JsonObject? meta = null)
    {
        bool IsInGroup(IElement other) => other == field
            || (field.Matches("[type=radio][name]") && other.GetAttribute("name") == field.GetAttribute("name") && UserInput.FormOf(other) == UserInput.FormOf(field));
        return SendAsync(element, name, Payloads.Of(element, field), meta, RootOf(element).Controls(field) ? UserInput.KeysOf(Document, IsInGroup) : []);
    }

    public Task ShowAsync() => SettleAsync();

    public async Task WaitAsync(Func<bool> condition, string complaint)
    {
        var deadline = Task.Delay(browser.Timeout);
        while (!condition())
        {
            await Connection.WaitAsync([.. Roots.Select(root => root.Connection)], deadline, () => Roots.Exists(root => root.HasChanged), () => $"{complaint} The page is:\n{Describe()}");
            await SettleAsync();
        }
    }

    public async Task RemountAsync()
    {
        foreach (var root in Roots)
        {
            await root.RemountAsync();
        }

        await SettleAsync();
    }

    public LiveRoot RootOf(IElement element) =>
        Roots.Find(root => root.Element.Contains(element)) ?? throw new InvalidOperationException(IsHttpOnly
            ? $"Only the forms and links of an HTTP-only page work here. Map it with WithHttpOnly(false) to test this: {element.OuterHtml}"
            : $"This is outside any live view: {element.OuterHtml}");

    public async ValueTask DisposeAsync()
    {
        foreach (var root in Roots)
        {
            await root.DisposeAsync();
        }

        Roots.Clear();
    }

    private bool TryDownload(Uri url)
    {
        var isDownload = url.AbsolutePath.Contains("/_tandem/download/", StringComparison.Ordinal);
        if (isDownload)
        {
            Downloads.Enqueue(url);
        }

        return isDownload;
    }

    /// <summary>Returns null if the URL leads to a download.</summary>
    private async Task<HttpResponseMessage?> FollowAsync(Uri url, HttpContent? posted)
    {
        for (var hop = 0; hop < MostRedirects; hop++)
        {
            if (url.Authority != browser.Server.BaseAddress.Authority)
            {
                // Another site is not there to load, but a test can still see that the page went to it.
                return new(HttpStatusCode.NoContent) { RequestMessage = new(HttpMethod.Get, url) };
            }

            var response = await (posted is null ? browser.Http.GetAsync(url) : browser.Http.PostAsync(url, posted));
            if ((int)response.StatusCode is < 300 or >= 400 || response.Headers.Location is not { } next)
            {
                return response;
            }

            response.Dispose();
            (url, posted) = (new Uri(url, next), null);
            if (TryDownload(url))
            {
                return null;
            }
        }

        throw new InvalidOperationException($"{url} keeps redirecting.");
    }

    /// <summary>Shows what has changed, and goes where the server has sent the page.</summary>
    /// <param name="released">The fields whose input gives way to what the server renders.</param>
    /// <param name="isAnswer">Whether the user's own event has led to this.</param>
    private async Task SettleAsync(string[]? released = null, bool isAnswer = false)
    {
        if (redirect is not null)
        {
            await LoadAsync(redirect);
            return;
        }

        Roots.ForEach(root => root.Show());

        // A form that the browser goes on to submit by itself needs its values.
        var triggered = Document.QuerySelector("[live-root] form[live-trigger-action]");
        var replaced = models.Where(model => isAnswer || (bool?)model["same"] == false).SelectMany(model => ModelFields.Of(model, Roots)).ToHashSet();
        models.Clear();
        Input.Restore(Document, triggered is null ? [.. released ?? [], .. UserInput.KeysOf(Document, replaced.Contains)] : []);
        if (Interlocked.Exchange(ref error, null) is { } failure)
        {
            throw new EventFailedException(failure);
        }

        if (triggered is IHtmlFormElement form)
        {
            await SubmitNativelyAsync(form, pressed);
        }
    }

    private void RunCommands(JsonNode? update)
    {
        foreach (var command in update?["c"]?.AsArray().Select(command => command!.AsArray()) ?? [])
        {
            switch ((string?)command[0])
            {
                case "title":
                    Document.Title = (string?)command[1];
                    ViewHead.Update(Document, (string?)command.ElementAtOrDefault(2) ?? "");
                    break;
                case "url":
                    Url = new(Url, (string?)command[1]);
                    Input = (bool)command[3]! ? new() : Input;
                    break;
                case "redirect":
                    redirect = new(Url, (string?)command[1]);
                    browser.Network.Cookies.SetCookies(Url, (string?)command.ElementAtOrDefault(2) ?? "");
                    break;
                case "download":
                    Downloads.Enqueue(new(Url, (string?)command[1]));
                    break;
                case "reset":
                    isReset = true;
                    break;
                case "model" or "set":
                    models.Add(command[1]!);
                    break;
                case "error":
                    error = command[1];
                    break;
            }
        }
    }
}
