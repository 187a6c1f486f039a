using Tandem.Buffers;

namespace Tandem.Views;

/// <summary>What the client's notices say. They come with the page, since it needs them most when it can't ask.</summary>
internal static class NoticeTexts
{
    public static string MissingPart(ViewServices services) => services.Texts["A part of this page could not be shown."];

    public static void Write(PooledBuffer json, ViewServices services)
    {
        json.Write((byte)'{');
        json.WriteKey("failed"u8).WriteString(services.Texts["Something went wrong."]);
        json.WriteKey("unknown"u8).WriteString(services.Texts["Your last action may not have gone through."]);
        json.WriteKey("disconnected"u8).WriteString(services.Texts["Connection lost. Reconnecting…"]);
        json.WriteKey("stopped"u8).WriteString(services.Texts["This page has stopped. Try reloading it."]);
        json.WriteKey("dismiss"u8).WriteString(services.Texts["Dismiss"]);
        json.Write((byte)'}');
    }
}
