using Tandem.Forms;

namespace Tandem.Views;

/// <summary>Tells the browser what has happened to the forms of a render, where their markup can't.</summary>
internal static class FormCommands
{
    public static void Add(Commands commands, int owner, List<ShownForms.Shown> before, List<ShownForms.Shown> now)
    {
        foreach (var (form, hasSameModel) in ShownForms.Restarted(before, now))
        {
            commands.Model(owner, form, OthersThan(form), hasSameModel);
        }

        foreach (var (form, _, _) in now)
        {
            var (rewritten, invalid) = form.EndRender();

            // A form that is new on the page has no drafts.
            commands.Fields("set", owner, form, OthersThan(form), before.Exists(last => last.Form == form) ? rewritten : []);
            commands.Fields("invalid", owner, form, OthersThan(form), invalid);
        }

        string[] OthersThan(FormState form) => [.. now.Select(other => other.Form.Id).Where(id => id != form.Id)];
    }
}
