using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Tandem.Assets;
using Tandem.Connections;
using Tandem.Development;
using Tandem.Downloads;
using Tandem.Events;
using Tandem.Guards;
using Tandem.Hosting;
using Tandem.Json;
using Tandem.Languages;
using Tandem.Options;
using Tandem.PubSub;
using Tandem.Sessions;
using Tandem.Uploads;
using Tandem.Views;

namespace Tandem;

/// <summary>Adds Tandem to an app.</summary>
public static class TandemServiceExtensions
{
    /// <summary>Adds Tandem's services. Its client script and its transports then need no further call.</summary>
    public static TandemBuilder AddTandem(this IServiceCollection services, Action<TandemOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        services.AddOptions<TandemOptions>().Configure(options => configure?.Invoke(options)).ValidateOnStart();
        if (services.Any(service => service.ServiceType == typeof(ViewServices)))
        {
            return new(services);
        }

        services.AddRoutingCore();
        services.AddDataProtection();
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton<IValidateOptions<TandemOptions>, TandemOptionsValidator>();
        services.AddSingleton<IStartupFilter, OwnEndpoints>();
        services.AddSingleton<AppJson>();
        services.AddSingleton<Translator>();
        services.AddSingleton<EventDispatcher>();
        services.AddSingleton<HandlerScopes>();
        ConnectionSetup.Add(services);
        AddGuards(services);
        TopicSetup.Add(services);
        ChannelSetup.Add(services);
        SyncSetup.Add(services);
        AddViews(services);
        return new(services);
    }

    /// <summary>A service that a Map method needs, or the error that says what to add.</summary>
    internal static T Require<T>(this IEndpointRouteBuilder routes)
        where T : class => routes.ServiceProvider.Require<T>();

    internal static T Require<T>(this IServiceProvider services)
        where T : class => services.GetService<T>()
        ?? throw new InvalidOperationException("Tandem's services are missing. Call builder.Services.AddTandem() before builder.Build().");

    private static void AddGuards(IServiceCollection services)
    {
        services.AddSingleton<StandIns>();
        services.AddSingleton<IStartupFilter>(provider => provider.GetRequiredService<StandIns>());
        services.AddSingleton<Gate>();
        services.AddSingleton<LiveSchemes>();
        services.AddSingleton<Callers>();
        services.AddScoped(provider => new LiveContext(provider.GetRequiredService<Callers>()));
    }

    private static void AddViews(IServiceCollection services)
    {
        services.AddSingleton<ClientAssets>();
        services.AddSingleton<StaticAssetUrls>();
        services.AddSingleton<LiveRouter>();
        services.AddSingleton<PageSeals>();
        services.AddSingleton<PageAntiforgery>();
        services.AddSingleton<ViewServices>();
        services.AddSingleton<ParkedPages>();
        services.AddSingleton<IJoinFactory>(provider => provider.GetRequiredService<ParkedPages>());
        services.AddSingleton<PageEndpoint>();
        services.AddHostedService<HotReload>();
        services.AddSingleton<StagingArea>();
        services.AddHostedService(provider => provider.GetRequiredService<StagingArea>());
        services.AddScoped<PageUploads>();
        services.AddSingleton<IPageExtension, UploadEvents>();
        services.AddSingleton<UploadEndpoint>();
        services.AddSingleton<INodeHandler>(provider => provider.GetRequiredService<UploadEndpoint>());
        services.AddSingleton<FileOffers>();
        services.AddSingleton<INodeHandler>(provider => provider.GetRequiredService<FileOffers>());
        services.AddSingleton<DownloadEndpoint>();
    }
}
