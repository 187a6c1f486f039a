using System.Text.Json;
using Tandem.CompilerServices;
using Tandem.Forms;
using Tandem.Json;

namespace Tandem.Events;

/// <summary>Decides where each parameter of a handler comes from, and supplies those that aren't in the payload.</summary>
internal sealed class ArgumentBinder(IServiceProviderIsService registrations, AppJson json, FormLimits limits)
{
    private static readonly object FromPayload = new();

    /// <exception cref="BindingException">The payload does not fit.</exception>
    public void Bind(EventParameter[] parameters, object?[] values, ArgumentSources sources)
    {
        var count = 0;
        for (var i = 0; i < parameters.Length; i++)
        {
            values[i] = Supply(parameters[i], sources);
            count += values[i] == FromPayload ? 1 : 0;
        }

        if (count == 0)
        {
            return;
        }

        var payload = new PayloadReader(sources, count, json, limits);
        for (int i = 0, position = 0; i < parameters.Length; i++)
        {
            if (values[i] == FromPayload)
            {
                values[i] = payload.Read(parameters[i], position++);
            }
        }
    }

    private object? Supply(EventParameter parameter, ArgumentSources sources)
    {
        var type = Nullable.GetUnderlyingType(parameter.Type) ?? parameter.Type;
        var e = sources.Event;
        if (parameter.IsMarkedService)
        {
            return Resolve(parameter, sources.Services);
        }

        if (parameter.Binder is { IsSimple: true } || parameter.FindForm is not null)
        {
            return FromPayload;
        }

        if (type == typeof(CancellationToken))
        {
            return sources.Token;
        }

        if (type == typeof(JsonElement))
        {
            return e.Payload.ValueKind == JsonValueKind.Undefined ? BoundValues.Absent : e.Payload;
        }

        if (type == typeof(KeyPress))
        {
            return KeyPress.Read(e.Key) ?? (parameter.IsOptional
                ? BoundValues.Absent
                : throw new BindingException($"'{parameter.Name}' needs a keyboard event. Make it nullable if other events run this handler too."));
        }

        if (type == typeof(PointerInfo))
        {
            return PointerInfo.Read(e.Key) ?? (parameter.IsOptional
                ? BoundValues.Absent
                : throw new BindingException($"'{parameter.Name}' needs a pointer event that is bound with live-on-*, such as live-on-click. Make it nullable if other events run this handler too."));
        }

        if (e.Binary is { } bytes && (type == typeof(byte[]) || type == typeof(ReadOnlyMemory<byte>)))
        {
            return type == typeof(byte[]) ? bytes : (object)new ReadOnlyMemory<byte>(bytes);
        }

        return sources.Ambient?.GetService(type) ?? (IsService(type) ? Resolve(parameter, sources.Services) : FromPayload);
    }

    // The container claims every IEnumerable<T>, even of a T that it has never heard of.
    private bool IsService(Type type) => registrations.IsService(
        type.IsConstructedGenericType && type.GetGenericTypeDefinition() == typeof(IEnumerable<>) ? type.GenericTypeArguments[0] : type);

    private static object Resolve(EventParameter parameter, IServiceProvider services) => (parameter.ServiceKey, parameter.IsOptional) switch
    {
        (null, false) => services.GetRequiredService(parameter.Type),
        (null, true) => services.GetService(parameter.Type) ?? BoundValues.Absent,
        (var key, false) => services.GetRequiredKeyedService(parameter.Type, key),
        (var key, true) => services.GetKeyedService(parameter.Type, key) ?? BoundValues.Absent,
    };
}
