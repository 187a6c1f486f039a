using Tandem.Assets;
using Tandem.Connections;
using Tandem.Events;
using Tandem.Guards;
using Tandem.Json;
using Tandem.Languages;
using Tandem.PubSub;
using Tandem.Sessions;

namespace Tandem.Views;

/// <summary>What every page needs, behind one reference.</summary>
internal sealed record ViewServices(
    ConnectionServices Core,
    IServiceScopeFactory Scopes,
    SessionServices Sessions,
    TopicHub Topics,
    AppJson Json,
    Translator Texts,
    EventDispatcher Events,
    LiveRouter Router,
    Gate Gate,
    PageAntiforgery Antiforgery,
    PageSeals Seals,
    StaticAssetUrls StaticAssets,
    IPageExtension Extension,
    ClientAssets Assets)
{
    public ILogger Logger => Core.Logger;
}
