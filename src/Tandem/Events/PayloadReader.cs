using System.Text.Json;
using Tandem.CompilerServices;
using Tandem.Connections;
using Tandem.Forms;
using Tandem.Json;
using Tandem.Languages;

namespace Tandem.Events;

/// <summary>Reads a handler's parameters from an event's payload: by name from an object, by position from an array.</summary>
/// <param name="sources">The event and its surroundings.</param>
/// <param name="count">How many of the handler's parameters come from the payload.</param>
/// <param name="json">Reads what isn't text.</param>
/// <param name="limits">Bound a form.</param>
internal sealed class PayloadReader(ArgumentSources sources, int count, AppJson json, FormLimits limits)
{
    private const int MostErrorsTold = 10;

    private readonly IncomingEvent e = sources.Event;

    private FieldNode Fields => field ??= FormPayload.Read(e, limits).Loosely();

    private Locale Locale => (sources.Target as IFormHost)?.Locale ?? new(sources.GetService(typeof(Translator)) as Translator, sources.Caller);

    public object? Read(EventParameter parameter, int position)
    {
        if (parameter.FindForm is { } findForm)
        {
            return Fill(parameter, findForm(sources.Target));
        }

        if (e.Form != FormTrigger.None && parameter.Binder is { } binder)
        {
            return binder.IsSimple ? ReadText(parameter, binder, Fields.Child(parameter.Name), ReadMode.Typed) : ReadModel(binder, FieldsFor(parameter));
        }

        var value = Find(parameter, position);
        if (value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null)
        {
            return value.ValueKind == JsonValueKind.Null && parameter.IsNullable ? null : Absent(parameter);
        }

        return parameter.Binder switch
        {
            { IsSimple: true } simple when FormPayload.TextsOf(value) is { } texts => ReadText(parameter, simple, new() { Texts = texts, IsInvariant = e.Invariant.Count > 0 }, e.Field is null ? ReadMode.Exact : ReadMode.Typed),

            // The serializer would set the members that are closed to clients.
            { HasLockedMembers: true } locked => ReadModel(locked, FormPayload.Read(value, limits)),
            _ => ReadJson(parameter, value),
        };
    }

    private JsonElement Find(EventParameter parameter, int position)
    {
        var payload = e.Payload;
        if (payload.ValueKind == JsonValueKind.Object)
        {
            foreach (var property in payload.EnumerateObject())
            {
                // In {"note": "Hi"} for a parameter Note note, the property is a member of the model.
                if (FieldNames.Comparer.Equals(FormPayload.NameOf(property), parameter.Name)
                    && (parameter.Binder is not ModelBinder model || model.Find(property.Name) is null
                        || (property.Value.ValueKind == JsonValueKind.Object && model.Find(property.Name)!.Binder.IsSimple)))
                {
                    return property.Value;
                }
            }

            var isWhole = parameter.Binder is null or ModelBinder && (!parameter.IsOptional || (count == 1 && payload.GetPropertyCount() > 0));
            return isWhole ? payload : default;
        }

        if (payload.ValueKind != JsonValueKind.Array)
        {
            return position == 0 ? payload : default;
        }

        var length = payload.GetArrayLength();
        if (count == 1 && parameter.Binder is ListBinder or RowsBinder && !(length == 1 && payload[0].ValueKind is JsonValueKind.Array or JsonValueKind.Null))
        {
            return payload;
        }

        return length > count ? throw new BindingException($"it got {length} arguments, but takes {count}.")
            : position < length ? payload[position]
            : default;
    }

    /// <summary>A model's fields may be named with the parameter before them, as in <c>user[email]</c> or <c>lines[0].price</c>.</summary>
    private FieldNode FieldsFor(EventParameter parameter) => parameter.Binder is not ModelBinder model
        ? Fields.Child(parameter.Name)
        : Fields.Find(parameter.Name) is { } named && named.Children.Any(child => child.Key != FieldNode.ZoneName) && model.Find(parameter.Name) is null or { Binder: ScalarBinder } ? named : Fields;

    private object Fill(EventParameter parameter, (object Form, FormState State, bool IsHeld) found)
    {
        // A click has no fields, and leaves the view's form as it is.
        if (e.Form != FormTrigger.None || !found.IsHeld)
        {
            found.State.Fill(FieldsFor(parameter), e, limits, sources.Target as IFormHost, sources, Locale);
            sources.Filled(found.State);
        }

        return found.Form;
    }

    private object? ReadText(EventParameter parameter, FieldBinder binder, FieldNode node, ReadMode mode)
    {
        var value = binder.Read(node, $"'{parameter.Name}'", new(mode, mode == ReadMode.Exact ? default : Locale));
        if (node.Errors is [var error, ..])
        {
            throw new BindingException(error);
        }

        var isEmpty = value is null;
        return !isEmpty && value != BoundValues.Absent ? value
            : isEmpty && parameter.IsNullable ? null
            : binder is ScalarBinder { AbsentMeansNone: true } box && mode == ReadMode.Typed && !parameter.IsNullable ? box.Zero
            : isEmpty && binder is TextBinder ? ""
            : Absent(parameter);
    }

    private object? ReadModel(FieldBinder binder, FieldNode posted)
    {
        var reading = new Reading(ReadMode.Typed, Locale);
        var fields = binder.Merge(null, posted, reading);
        return Validated(binder, binder.Read(fields, "", reading)!, fields);
    }

    private object? ReadJson(EventParameter parameter, JsonElement element)
    {
        object? value;
        try
        {
            value = parameter.ReadJson!(json, element);
        }
        catch (JsonException exception)
        {
            var place = exception.Path is null or "$" ? "" : $", and the value at {exception.Path} does not";
            throw new BindingException($"'{parameter.Name}' must be {Expected(parameter)}{place}.");
        }
        catch (NotSupportedException exception)
        {
            throw new InvalidOperationException(
                $"'{parameter.Name}' is no registered service, and {parameter.Type.Name} can't be read from JSON. {exception.Message}", exception);
        }

        return value is not null && parameter.Binder is { } binder ? Validated(binder, value, new()) : value;
    }

    private object Validated(FieldBinder binder, object value, FieldNode fields)
    {
        binder.Validate(value, fields, sources, Locale);
        var errors = string.Join(' ', fields.SelfAndDescendants().SelectMany(node => node.Errors).Distinct().Take(MostErrorsTold));
        return errors.Length == 0 ? value : throw new BindingException(errors);
    }

    private static object Absent(EventParameter parameter) => parameter.IsOptional
        ? BoundValues.Absent
        : throw new BindingException($"'{parameter.Name}' is missing. It must be {Expected(parameter)}.{ServiceHint(parameter)}");

    private static string ServiceHint(EventParameter parameter) =>
        parameter.Binder is null or ModelBinder && !parameter.Type.IsValueType && !parameter.Type.IsArray ? " If it is a service, register it." : "";

    private static string Expected(EventParameter parameter) => parameter.Binder?.Expected ?? $"JSON that fits {parameter.Type.Name.Split('`')[0]}";
}
