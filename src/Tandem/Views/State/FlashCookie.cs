using System.Globalization;
using System.Text;
using Microsoft.Net.Http.Headers;
using Tandem.Buffers;
using Tandem.Connections;
using Tandem.Sessions;

namespace Tandem.Views;

/// <summary>
/// Carries flash messages to the next document. A socket can't set a cookie, so the client may have to. Messages that are too
/// long for a cookie wait in the session store, and the cookie holds their beginnings and where to find the whole.
/// </summary>
internal static class FlashCookie
{
    private const string Name = "tandem.flash";
    private const string ProblemKind = "$problem";

    /// <summary>
    /// Starts a kind whose rest is an id in the session store. It is not the browser's session, which a sign-out empties.
    /// Its message is null, which a node that doesn't know of it takes for no message.
    /// </summary>
    private const string WholeKind = "$whole:";

    /// <summary>Sealed, this is under 3 KB. A browser drops a cookie over 4 KB, and by default nginx takes 4 KB for all headers of a response.</summary>
    private const int MostJsonBytes = 2000;

    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(1);

    /// <summary>The cookie for the messages that the user has not seen yet, in the form of a Set-Cookie header; null if there are none.</summary>
    /// <param name="page">The page that is being left.</param>
    /// <param name="problem">What Tandem itself has to tell the user.</param>
    public static async ValueTask<string?> ForAsync(Page page, string? problem = null)
    {
        page.Flash.DropShown();
        KeyValuePair<string, string>[] messages = [.. page.Flash, .. problem is null ? [] : new[] { KeyValuePair.Create(ProblemKind, problem) }];
        if (messages.Length == 0)
        {
            return null;
        }

        var json = ToJson(messages, wholeId: null);
        var text = page.Services.Seals.SealFlash(json.Length <= MostJsonBytes ? json : Shorten(messages, await StoreAsync(page, json)));
        return new SetCookieHeaderValue(Name, text) { Path = SessionCookie.PathOf(page.Location.Url.Base), MaxAge = Lifetime, SameSite = Microsoft.Net.Http.Headers.SameSiteMode.Lax }.ToString();
    }

    /// <summary>Gives the page its messages, and returns the problem that came with them, if any.</summary>
    public static async ValueTask<string?> TakeAsync(HttpContext context, Page page)
    {
        // One that can't be read may be another app's on this host, and ends by itself.
        if (SessionCookie.ValuesOf(context.Request, Name).Select(page.Services.Seals.OpenFlash).FirstOrDefault(found => found is not null) is not { } messages)
        {
            return null;
        }

        SessionCookie.Delete(context, Name);
        if (messages.Keys.FirstOrDefault(kind => kind.StartsWith(WholeKind, StringComparison.Ordinal)) is { } whole)
        {
            messages = await FetchAsync(page, whole[WholeKind.Length..]) ?? messages;
        }

        messages.Remove(ProblemKind, out var problem);
        foreach (var (kind, message) in messages)
        {
            page.Flash[kind] = message;
        }

        return problem;
    }

    private static async ValueTask<string?> StoreAsync(Page page, byte[] json)
    {
        try
        {
            var id = RandomId.Create();
            page.Services.Core.Provider.GetRequiredService<SessionUsage>().Issued(id);
            await page.Services.Sessions.Store.SetAsync(id, Name, Encoding.ASCII.GetBytes(page.Services.Seals.SealFlash(json)), Lifetime);
            return id;
        }
        catch (Exception exception)
        {
            ViewLog.FlashShortened(page.Services.Logger, exception);
            return null;
        }
    }

    private static async ValueTask<Dictionary<string, string>?> FetchAsync(Page page, string id)
    {
        try
        {
            var stored = await page.Services.Sessions.Store.GetAsync(id, Name) ?? throw new KeyNotFoundException("The session store no longer has them.");
            await page.Services.Sessions.Store.ClearAsync(id);
            return page.Services.Seals.OpenFlash(Encoding.ASCII.GetString(stored));
        }
        catch (Exception exception)
        {
            ViewLog.FlashShortened(page.Services.Logger, exception);
            return null;
        }
    }

    /// <summary>Cuts the messages ever shorter, and then leaves out the last ones, until they fit.</summary>
    private static byte[] Shorten(KeyValuePair<string, string>[] messages, string? wholeId)
    {
        var (count, length) = (messages.Length, MostJsonBytes);
        while (true)
        {
            var json = ToJson(messages.Take(count).Select(message => KeyValuePair.Create(message.Key, Cut(message.Value, length))), wholeId);
            if (json.Length <= MostJsonBytes)
            {
                return json;
            }

            (count, length) = length > 40 ? (count, length * 3 / 4) : (count * 3 / 4, length);
        }
    }

    private static string Cut(string text, int length)
    {
        var end = 0;
        while (end < text.Length && end + StringInfo.GetNextTextElementLength(text, end) is var next && next <= length)
        {
            end = next;
        }

        return end < text.Length ? $"{text[..end]}…" : text;
    }

    // By hand, since a serializer would swell other scripts to escapes.
    private static byte[] ToJson(IEnumerable<KeyValuePair<string, string>> messages, string? wholeId)
    {
        using var json = PooledBuffer.Rent();
        json.Write((byte)'{');
        foreach (var (kind, message) in messages)
        {
            json.WriteItem(kind);
            json.Write((byte)':');
            json.WriteString(message);
        }

        if (wholeId is not null)
        {
            json.WriteItem(WholeKind + wholeId);
            json.Write(":null"u8);
        }

        json.Write((byte)'}');
        return json.ToArray();
    }
}
