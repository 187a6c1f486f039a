using AngleSharp.Dom;
using Tandem.Testing.Wire;

namespace Tandem.Testing.Dom;

/// <summary>One view on a page: its connection, its tree, and the element that shows it.</summary>
internal sealed class LiveRoot : IAsyncDisposable
{
    private readonly Dictionary<IElement, int> owners = [];
    private readonly List<IElement> controlled = [];
    private readonly PageTree tree = new();
    private readonly TestBrowser browser;
    private readonly Action<JsonNode?> applied;
    private readonly JsonNode start;
    private string? token;
    private string? kept;

    /// <param name="browser">Whose page it is.</param>
    /// <param name="element">The <c>live-root</c>.</param>
    /// <param name="applied">Takes each update, for its commands.</param>
    public LiveRoot(TestBrowser browser, IElement element, Action<JsonNode?> applied)
    {
        (this.browser, Element, this.applied) = (browser, element, applied);
        start = StartOf(element);
        Connection = Connect();
        Apply(start);
    }

    public IElement Element { get; }

    public Connection Connection { get; private set; }

    public string Base => (string)start["base"]!;

    /// <summary>Whether an update has come since <see cref="Show"/>.</summary>
    public bool HasChanged { get; private set; }

    public static bool IsHttpOnly(IElement element) => StartOf(element)["http"] is not null;

    /// <summary>Adopts the view, and fetches the values that the page's outline leaves out.</summary>
    public async Task JoinAsync()
    {
        Apply((await Connection.JoinAsync("view", new() { ["id"] = (string?)start["id"], ["token"] = token })).Checked());
        Apply((await Connection.EventAsync("$resync", null, null)).Checked());
    }

    public async Task RemountAsync()
    {
        await Connection.DisposeAsync();
        Connection = Connect();
        Apply((await Connection.JoinAsync("view", new() { ["token"] = token, ["kept"] = kept })).Checked());
    }

    /// <summary>Whether the server renders the state of a box or select.</summary>
    public bool Controls(IElement field) => controlled.Exists(element => element == field || field.Contains(element));

    public int OwnerOf(IElement element) => owners.GetValueOrDefault(element, tree.ViewId);

    public async Task<Answer> SendAsync(int owner, string name, JsonNode? payload, JsonObject? meta)
    {
        (meta ??= [])["to"] = owner;
        var answer = await Connection.EventAsync(name, payload, meta);
        Apply(answer.Body);
        return answer;
    }

    /// <summary>Writes the tree into the document.</summary>
    public void Show()
    {
        // Rows that are carried over keep their marks.
        controlled.ForEach(element => element.SetAttribute(PageTree.ControlledMark, ""));
        var before = (IElement)Element.Clone();
        var streams = new List<List<(string, string)>>();
        Element.InnerHtml = tree.ToMarkup(streams);
        GrowingRows.CarryOver(before, Element, streams);

        controlled.Clear();
        controlled.AddRange(Element.QuerySelectorAll($"[{PageTree.ControlledMark}]"));
        controlled.ForEach(element => element.RemoveAttribute(PageTree.ControlledMark));
        owners.Clear();
        var open = new Stack<int>();
        foreach (var node in Element.Descendants().ToList())
        {
            if (node is IElement element && open.TryPeek(out var owner))
            {
                owners[element] = owner;
            }
            else if (node is IComment comment)
            {
                Track(comment, open);
            }
        }

        Element.Normalize();
        HasChanged = false;
    }

    public ValueTask DisposeAsync() => Connection.DisposeAsync();

    private static JsonNode StartOf(IElement element) => JsonNode.Parse(element.NextElementSibling!.TextContent, documentOptions: new() { MaxDepth = 1000 })!;

    private static void Track(IComment comment, Stack<int> open)
    {
        var owner = PageTree.OwnerOf(comment.Data);
        if (owner < 0)
        {
            open.Pop();
        }
        else if (owner is { } id)
        {
            open.Push(id);
        }

        if (owner is not null || comment.Data is "[" or "]" or GrowingRows.StreamMark)
        {
            comment.Remove();
        }
    }

    private Connection Connect() => new(browser, Base, push => Apply(push.Body));

    private void Apply(JsonNode? update)
    {
        tree.Apply(update);
        token = (string?)update?["token"] ?? token;
        kept = update?.AsObject().ContainsKey("k") == true ? (string?)update["k"] : kept;
        HasChanged = true;
        applied(update);
    }
}
