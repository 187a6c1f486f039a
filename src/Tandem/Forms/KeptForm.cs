using System.Text.Json;
using Tandem.Json;
using Tandem.Keep;

namespace Tandem.Forms;

/// <summary>Keeps a form as its text, errors and touched fields, so that what could not be read survives too. Passwords are left out.</summary>
/// <param name="name">The member's name.</param>
/// <param name="get">Reads the member.</param>
/// <param name="set">Null for a read-only member, whose form is restored in place.</param>
internal sealed class KeptForm<T>(string name, Func<object, Form<T>?> get, Action<object, Form<T>?>? set) : KeptMember(name)
    where T : class
{
    public override void Write(object target, Utf8JsonWriter writer, AppJson json)
    {
        if (get(target) is { } form)
        {
            FormSnapshot.Write(form.State, writer);
        }
        else
        {
            writer.WriteNullValue();
        }
    }

    public override void Restore(object target, JsonElement value, byte[]? names, AppJson json)
    {
        var form = value.ValueKind == JsonValueKind.Null ? null : get(target) ?? new();
        if (form is not null)
        {
            FormSnapshot.Restore(form.State, value);
        }

        set?.Invoke(target, form);
    }
}
