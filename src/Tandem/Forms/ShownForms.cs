namespace Tandem.Forms;

/// <summary>
/// Finds the forms that have been given a model between two renders. Their markup may well be the same as before, so only
/// this can tell the browser to drop what the user has typed for the last model.
/// </summary>
internal static class ShownForms
{
    [ThreadStatic]
    private static IFormHost? renderer;

    [ThreadStatic]
    private static List<Shown>? shown;

    public static bool IsRecording => renderer is not null;

    /// <summary>Notes the forms that this thread reads, until the result is disposed of.</summary>
    public static Recording Record(IFormHost host) => new(host);

    public static void Note(FormState form)
    {
        if (renderer is not null && !Has(shown ??= [], form))
        {
            shown.Add(new(form, form.Resets, form.Model));
            form.BeginRender(renderer);
        }
    }

    /// <summary>The forms of a render that have been reset since the one before, or have taken the place of one with their id.</summary>
    public static IEnumerable<(FormState Form, bool HasSameModel)> Restarted(List<Shown> before, List<Shown> now)
    {
        foreach (var (form, resets, model) in now)
        {
            var last = before.Find(last => last.Form == form) ?? before.Find(last => !Has(now, last.Form) && last.Form.Id == form.Id);

            // The browser could not tell apart forms that share an id.
            if (last is not null && (last.Form != form || last.Resets != resets) && now.Count(other => other.Form.Id == form.Id) == 1)
            {
                yield return (form, ReferenceEquals(last.Model, model));
            }
        }
    }

    private static bool Has(List<Shown> forms, FormState form)
    {
        // The form that was read last is the likeliest.
        for (var index = forms.Count - 1; index >= 0; index--)
        {
            if (forms[index].Form == form)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A form as a render has read it.</summary>
    public sealed record Shown(FormState Form, int Resets, object? Model);

    public readonly ref struct Recording
    {
        private readonly (IFormHost? Renderer, List<Shown>? Shown) outer;

        public Recording(IFormHost host)
        {
            outer = (renderer, shown);
            (renderer, shown) = (host, null);
        }

        /// <summary>Ends the recording, and returns the forms that were read, if any.</summary>
        public List<Shown>? End()
        {
            var forms = shown;
            (renderer, shown) = outer;
            return forms;
        }

        public void Dispose() => (renderer, shown) = outer;
    }
}
