namespace Tandem.Browser.Tests.Engines;

/// <summary>The little that a test needs of a browser. Keys and clicks take the browser's own input path, so their events are trusted.</summary>
public interface ITab
{
    /// <summary>Loads a document, and waits for its <c>load</c> event.</summary>
    Task GoAsync(string url);

    /// <summary>Evaluates an expression in the page, awaits it, and gives the result as text.</summary>
    /// <exception cref="BrowserException">The script threw, or its document went away.</exception>
    Task<string> EvaluateAsync(string expression);

    /// <summary>Presses and releases a key for each character. <see cref="Key"/> has those that don't print.</summary>
    Task PressAsync(string keys);

    /// <summary>Clicks at a point of the viewport.</summary>
    Task ClickAsync(int x, int y);

    Task ChooseFileAsync(string selector, string path);
}

/// <summary>WebDriver's characters for keys that don't print.</summary>
public static class Key
{
    public const string Backspace = "\uE003";
    public const string Tab = "\uE004";
    public const string Enter = "\uE006";
    public const string End = "\uE010";
    public const string Home = "\uE011";
    public const string ArrowLeft = "\uE012";
    public const string ArrowUp = "\uE013";
    public const string ArrowDown = "\uE015";

    /// <summary>The <c>KeyboardEvent.key</c> of each.</summary>
    public static IReadOnlyDictionary<string, string> Names { get; } =
        typeof(Key).GetFields().ToDictionary(key => (string)key.GetRawConstantValue()!, key => key.Name);
}

public sealed class BrowserException(string message) : Exception(message);
