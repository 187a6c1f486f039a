using Tandem.Connections;

namespace Tandem.Forms;

/// <summary>What a form holds, shared by its rows and fields. The text as typed is the truth; the model is read from it.</summary>
/// <param name="findBinder">Asked late: a view's field initializers may run before its generated code has named the binder.</param>
internal sealed class FormState(Func<ModelBinder> findBinder)
{
    private FieldNode? root;
    private object? value;

    public ModelBinder Binder => findBinder();

    public string Id
    {
        get => field ??= Binder.Name.ToLowerInvariant();
        set;
    }

    public FieldNode Root
    {
        get
        {
            ShownForms.Note(this);
            return root ??= value is null ? Binder.Blank() : Binder.Write(value, blank: false);
        }
    }

    public object Value
    {
        get
        {
            ShownForms.Note(this);
            return value ??= Binder.Read(Root, Binder.Name, ReadMode.Quiet);
        }
    }

    /// <summary>What it was last reset to.</summary>
    public object? Model { get; private set; }

    public int Resets { get; private set; }

    /// <summary>Whether the rules have been checked against the text as it stands.</summary>
    public bool IsChecked { get; private set; }

    public bool IsSubmitted { get; private set; }

    public bool HasErrors => root?.Any(static node => node.Errors.Length > 0) == true;

    public IEnumerable<string> VisibleErrors(FieldNode node) => IsSubmitted || node.IsTouched ? node.Errors : [];

    public void Reset(object? model) => (root, value, Model, Resets, IsChecked, IsSubmitted) = (null, model, model, Resets + 1, false, false);

    public void Restore(FieldNode fields, bool isChecked, bool isSubmitted) => (root, value, IsChecked, IsSubmitted) = (fields, null, isChecked, isSubmitted);

    /// <summary>Notes that the server has changed the fields.</summary>
    public void Edited() => (value, IsChecked) = (null, false);

    /// <summary>Takes in the fields of an event, and checks them.</summary>
    public void Fill(FieldNode posted, FormTrigger trigger, FormLimits limits, IServiceProvider services)
    {
        var merged = Binder.Merge(Root, posted);
        limits.CheckGrowth(Root, merged);
        Restore(merged, isChecked: false, IsSubmitted || trigger is FormTrigger.Submit or FormTrigger.None);
        value = Binder.Read(merged, Binder.Name, ReadMode.Typed);
        Binder.Validate(value, merged, services);
        IsChecked = true;
    }
}
