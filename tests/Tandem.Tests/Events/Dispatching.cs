using System.Text;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Internal;
using Tandem.Connections;
using Tandem.Events;
using Tandem.Json;

namespace Tandem.Tests.Events;

/// <summary>A real dispatcher in a container of its own.</summary>
internal sealed class Dispatching
{
    public Dispatching(Action<IServiceCollection>? configure = null, string environment = "Production")
    {
        var services = new ServiceCollection().AddLogging().AddSingleton<AppJson>().AddSingleton<HandlerScopes>().AddSingleton<EventDispatcher>()
            .AddSingleton<IHostEnvironment>(new HostingEnvironment { EnvironmentName = environment });
        configure?.Invoke(services);
        Dispatcher = services.BuildServiceProvider(validateScopes: true).GetRequiredService<EventDispatcher>();
    }

    public static Dispatching Default { get; } = new();

    public EventDispatcher Dispatcher { get; }

    /// <summary>Reads JSON that is written with single quotes.</summary>
    public static JsonElement ParseJson(string? json) => json is null ? default : JsonElement.Parse(json.Replace('\'', '"'));

    /// <summary>What the client would hear: the reply's JSON, or the failure's code and message.</summary>
    public static string Told(EventOutcome outcome) =>
        outcome.Failure is { } failure ? $"{failure.Code}: {failure.Message}" : Encoding.UTF8.GetString(outcome.Value.Bytes ?? []).Replace('"', '\'');

    /// <summary>A form's event. Each field is <c>name=text</c>.</summary>
    public static IncomingEvent FormEvent(string name, FormTrigger trigger, string[] fields, params string[] touched) => new(name)
    {
        Form = trigger,
        Touched = touched,
        Payload = JsonSerializer.SerializeToElement(fields.Select(field => field.Split('=', 2)).GroupBy(pair => pair[0], pair => pair[1])
            .ToDictionary(same => same.Key, same => same.Count() == 1 ? (object)same.First() : same.ToArray())),
    };

    public Task<EventOutcome> RunAsync(object target, IncomingEvent e) => Dispatcher.DispatchAsync(target, e, CancellationToken.None).AsTask();

    public async Task<string> CallAsync(object target, string name, string? payload = null) =>
        Told(await RunAsync(target, new(name) { Payload = ParseJson(payload) }));

    public Task<EventOutcome> SubmitAsync(object target, string name, params string[] fields) => RunAsync(target, FormEvent(name, FormTrigger.Submit, fields));
}
