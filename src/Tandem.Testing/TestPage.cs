using System.Net;
using System.Text.Json;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using Tandem.Testing.Dom;

namespace Tandem.Testing;

/// <summary>
/// A tab. Each action returns once the server has answered and the <see cref="Document"/> shows the result, navigation
/// included. One that the server fails throws <see cref="EventFailedException"/>.
/// </summary>
public sealed class TestPage : IAsyncDisposable
{
    private const string Clickable = "a[href], button, input[type=submit], [live-click], [live-capture-click], [live-on-click]";

    private readonly TestBrowser browser;
    private readonly Tab tab;
    private readonly PickedFiles uploads;

    internal TestPage(TestBrowser browser)
    {
        this.browser = browser;
        tab = new(browser);
        uploads = new(browser, tab);
    }

    /// <summary>The page as it is now. Each action makes new elements, so look them up again after it.</summary>
    public IHtmlDocument Document => tab.Document;

    /// <summary>The present path and query, or after a redirect to another site the whole URL.</summary>
    public string Url => tab.Url.Authority == browser.Server.BaseAddress.Authority ? tab.Url.PathAndQuery : tab.Url.AbsoluteUri;

    /// <summary>The status of the response that brought the document.</summary>
    public HttpStatusCode StatusCode => tab.StatusCode;

    /// <summary>The one element that matches a CSS selector.</summary>
    /// <exception cref="InvalidOperationException">None does, or several do.</exception>
    public IElement Find(string selector) => Single(Document.QuerySelectorAll(selector), $"'{selector}'");

    /// <summary>The text of the one element that matches a CSS selector, with its white space folded.</summary>
    public string Text(string selector) => TextOf(Find(selector));

    /// <summary>Clicks the one element that matches a CSS selector: a binding, a link, a submit button, a checkbox or a radio button.</summary>
    public Task ClickAsync(string selector) => ClickAsync(Find(selector));

    /// <summary>Clicks the one link, button or binding with exactly this text or <c>aria-label</c>.</summary>
    public Task ClickTextAsync(string text) => ClickAsync(Single(
        Document.QuerySelectorAll(Clickable).Where(element => TextOf(element) == text || element.GetAttribute("aria-label") == text), $"the text '{text}'"));

    /// <summary>Types into a field or picks a select's options by value, and sends the <c>live-change</c> that follows.</summary>
    public Task FillAsync(string selector, params string[] values)
    {
        var field = Find(selector);
        var isPossible = field is IHtmlSelectElement select
            ? values.All(value => select.Options.Any(option => option.Value == value))
            : values.Length == 1 && field is IHtmlTextAreaElement or IHtmlInputElement { Type: not ("checkbox" or "radio" or "file") };
        return isPossible ? EnterAsync(Enabled(field), values) : throw new InvalidOperationException($"A user can't enter '{string.Join("', '", values)}' into {field.OuterHtml}");
    }

    /// <summary>Submits the one form that matches a CSS selector, after uploading its files. The browser's own validation is not applied.</summary>
    public Task SubmitAsync(string selector) =>
        SubmitAsync(Find(selector) as IHtmlFormElement ?? throw new InvalidOperationException($"'{selector}' is no form."), submitter: null);

    /// <summary>Picks a file, last modified just now, in the input of a <see cref="LiveUpload"/>.</summary>
    public Task UploadAsync(string selector, string fileName, byte[] content, string contentType = "application/octet-stream") =>
        uploads.PickAsync(Enabled(Find(selector)), fileName, content, contentType);

    /// <summary>Raises a DOM event, such as <c>dblclick</c> or a dialog's <c>close</c>, on an element with a binding for it, or on something in one.</summary>
    /// <param name="selector">A CSS selector that matches one element.</param>
    /// <param name="type">The event, as it is written after <c>live-on-</c>.</param>
    /// <param name="detail">A custom event's <c>detail</c>, a <see cref="KeyPress"/>, a <see cref="PointerInfo"/>, or a dialog's return value.</param>
    /// <exception cref="InvalidOperationException">Nothing is bound to the event.</exception>
    public Task RaiseAsync(string selector, string type, object? detail = null) => DomEvents.RaiseAsync(browser, tab, Find(selector), type, detail);

    /// <summary>Fetches the oldest file that the page was offered with <c>Download</c> and has not fetched yet, waiting for one if need be.</summary>
    /// <exception cref="HttpRequestException">The download failed, at its start or half-way.</exception>
    public async Task<TestFile> DownloadAsync()
    {
        await tab.WaitAsync(() => tab.Downloads.Count > 0, "No download was started.");
        using var response = await browser.Http.GetAsync(tab.Downloads.Dequeue());
        var headers = response.EnsureSuccessStatusCode().Content.Headers;
        return new(headers.ContentDisposition!.FileNameStar!, headers.ContentType!.ToString(), await response.Content.ReadAsByteArrayAsync());
    }

    /// <summary>Sends any event from an element, as a key binding or a hook would, and returns what its handler returned.</summary>
    public async Task<T?> SendAsync<T>(string selector, string name, object? payload = null) =>
        (await tab.SendAsync(Find(selector), name, browser.ToJson(payload)))?["v"] is { } value ? value.Deserialize<T>(browser.Json) : default;

    /// <summary>Applies the updates that the server pushes until the condition holds.</summary>
    /// <exception cref="TimeoutException">It never did.</exception>
    public Task WaitForAsync(Func<IHtmlDocument, bool> condition) => tab.WaitAsync(() => condition(Document), "The condition never held.");

    /// <summary>Applies the updates that the server pushes until an element that matches a CSS selector contains the text.</summary>
    /// <exception cref="TimeoutException">None ever did.</exception>
    public Task WaitForTextAsync(string selector, string text) => tab.WaitAsync(
        () => Document.QuerySelectorAll(selector).Any(element => TextOf(element).Contains(text, StringComparison.Ordinal)), $"No '{selector}' came to contain '{text}'.");

    /// <summary>Drops the socket without a word, as a lost network would.</summary>
    public Task DisconnectAsync() => Task.WhenAll(tab.Roots.Select(root => root.Connection.DropAsync()));

    /// <summary>Resumes the connection. What was sent meanwhile arrives next.</summary>
    public Task ReconnectAsync() => Task.WhenAll(tab.Roots.Select(root => root.Connection.ResumeAsync()));

    /// <summary>Does what a restart of the server does: the view mounts anew, with its <see cref="KeepAttribute"/> state and its URL.</summary>
    public Task RemountAsync() => tab.RemountAsync();

    /// <summary>Closes the tab.</summary>
    public ValueTask DisposeAsync() => tab.DisposeAsync();

    internal Task LoadAsync(Uri url) => tab.LoadAsync(url);

    private static string TextOf(IElement element) => string.Join(' ', element.TextContent.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static IElement Enabled(IElement element) => element.Matches(":disabled") ? throw new InvalidOperationException($"This is disabled: {element.OuterHtml}") : element;

    private IElement Single(IEnumerable<IElement> found, string what) => found.ToList() is var matches && matches is [var only]
        ? only
        : throw new InvalidOperationException($"{matches.Count} elements match {what}, where one should. The page is:\n{tab.Describe()}");

    private Task ClickAsync(IElement element)
    {
        var target = Enabled(element.Closest(Clickable) ?? element);
        if (element is IHtmlInputElement { Type: "checkbox" or "radio" } box)
        {
            return ToggleAsync((IHtmlInputElement)Enabled(box));
        }

        var form = target.Matches("button, input") && target.GetAttribute("type") is null or "submit" ? UserInput.FormOf(target) : null;
        if ((target.GetAttribute("live-click") ?? target.GetAttribute("live-capture-click")) is { } name)
        {
            return form?.HasAttribute("live-submit") == true ? ClickAndSubmitAsync(target, name, form) : tab.SendAsync(target, name, Payloads.Of(target));
        }

        if (target.HasAttribute("live-on-click"))
        {
            return DomEvents.RaiseAsync(browser, tab, target, "click", detail: null);
        }

        if (target.GetAttribute("href") is { } href)
        {
            var url = new Uri(tab.Url, href);
            return !tab.IsHttpOnly && target.Matches("[live-root] :is([live-patch], [live-navigate])")
                ? tab.SendAsync(target, "$go", new JsonObject { ["url"] = url.PathAndQuery, ["navigate"] = target.HasAttribute("live-navigate") })
                : tab.LoadAsync(url);
        }

        return form is not null ? SubmitAsync(form, target) : throw new InvalidOperationException($"A click on this does nothing: {element.OuterHtml}");
    }

    /// <summary>The click's answer is shown with the submit's, since a browser has read the form before either comes.</summary>
    private async Task ClickAndSubmitAsync(IElement button, string name, IHtmlFormElement form)
    {
        var root = tab.RootOf(button);
        (await root.SendAsync(root.OwnerOf(button), name, Payloads.Of(button), meta: null)).Checked();
        await SubmitAsync(form, button);
    }

    private Task ToggleAsync(IHtmlInputElement box)
    {
        foreach (var other in box.Type == "radio" ? Document.GetElementsByName(box.Name ?? "").Where(other => UserInput.FormOf(other) == UserInput.FormOf(box)) : [])
        {
            tab.Input.Enter(other, []);
        }

        string[] values = box.IsChecked ? [] : ["on"];
        if (box.GetAttribute("live-click") is not { } name)
        {
            return EnterAsync(box, values);
        }

        tab.Input.Enter(box, values);
        return tab.SendFromFieldAsync(box, box, name);
    }

    private Task EnterAsync(IElement field, string[] values)
    {
        tab.Input.Enter(field, values);
        var meta = new JsonObject { ["field"] = field.GetAttribute("name") };
        if (field.Closest("[live-change]:not(form)") is { } element)
        {
            return tab.SendFromFieldAsync(element, field, element.GetAttribute("live-change")!, meta);
        }

        if (tab.IsHttpOnly || UserInput.FormOf(field) is not { } form || form.GetAttribute("live-change") is not { } name)
        {
            return Task.CompletedTask;
        }

        (meta["form"], meta["touched"]) = ("change", browser.ToJson(tab.Input.TouchedIn(form)));
        return tab.SendAsync(form, name, Payloads.OfForm(form, null), meta);
    }

    private async Task SubmitAsync(IHtmlFormElement form, IElement? submitter)
    {
        if (submitter?.Matches("[formmethod=dialog i]") == true)
        {
            await tab.ShowAsync();
            return;
        }

        var leadsElsewhere = submitter?.HasAttribute("formaction") == true && !form.HasAttribute("action");
        if (tab.IsHttpOnly || leadsElsewhere || form.GetAttribute("live-submit") is not { } name)
        {
            await tab.SubmitNativelyAsync(form, submitter);
            return;
        }

        await uploads.TransferAsync(UserInput.FieldsOf(form));
        await uploads.TransferHiddenAsync();
        await tab.SubmitAsync(form, name, submitter);
    }
}
