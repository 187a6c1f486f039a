using Tandem.CompilerServices;
using Tandem.Connections;
using Tandem.Languages;

namespace Tandem.Forms;

/// <summary>What a form holds, shared by its rows and fields. The text as typed is the truth; the model is read from it.</summary>
/// <param name="findBinder">Asked late: a view's field initializers may run before its generated code has named the binder.</param>
internal sealed class FormState(Func<ModelBinder> findBinder)
{
    private FieldNode? root;
    private object? value;

    /// <summary>The fields of the value as the app got it. Whatever differs from them later, the app has assigned.</summary>
    private FieldNode? handedOut;

    /// <summary>Added since assignments were last looked for, and so not to be cleared by one that came before.</summary>
    private List<(FieldNode Node, string Message)>? newErrors;
    private IFormHost? host;

    /// <summary>Those of the event that has filled the form, while that runs.</summary>
    private IServiceProvider? eventServices;
    private SlowRules? slowRules;
    private HashSet<string>? rewritten;
    private bool isAnsweringSubmit;

    /// <summary>Put off, so that setting a member of each row costs one check.</summary>
    private bool isCheckDue;

    public ModelBinder Binder => findBinder();

    public string Id
    {
        get => field ??= Binder.Name.ToLowerInvariant();
        set;
    }

    public Locale Locale { get; private set; }

    public FieldNode Root
    {
        get
        {
            Refresh();
            CheckIfDue();
            return Fields;
        }
    }

    /// <summary>The form as a whole, as it stood when it was last looked at.</summary>
    public FormPlace Place => new(Fields, Binder, "");

    /// <summary>The same for a run of errors, of which only the first need look for assignments.</summary>
    public FormPlace PlaceForErrors => newErrors is null ? new(Root, Binder, "") : Place;

    public object Value
    {
        get
        {
            ShownForms.Note(this);
            var fields = Fields;
            value ??= Binder.Read(fields, Binder.Name, new(ReadMode.Quiet, Locale));
            handedOut ??= Binder.Write(value, blank: false);
            return value;
        }
    }

    /// <summary>What it was last reset to.</summary>
    public object? Model { get; private set; }

    public int Resets { get; private set; }

    /// <summary>Whether the rules have been checked against the text as it stands.</summary>
    public bool IsChecked { get; private set; }

    public bool IsSubmitted { get; private set; }

    public bool IsValid
    {
        get
        {
            Refresh();
            return !HasErrors && IsChecked && !IsWaiting;
        }
    }

    /// <summary>Whether an asynchronous rule has yet to answer.</summary>
    public bool IsWaiting => slowRules?.IsWaiting == true;

    public bool HasErrors
    {
        get
        {
            CheckIfDue();
            return root?.Any(static node => node.Errors.Length > 0) == true;
        }
    }

    /// <summary>Whether the next render answers a submit that came by HTTP.</summary>
    public bool IsAnsweringPost => isAnsweringSubmit && host is { IsConnected: false };

    private FieldNode Fields => root ??= value is null ? Binder.Blank() : Binder.Write(value, blank: false);

    public IEnumerable<string> VisibleErrors(FieldNode node)
    {
        CheckIfDue();
        return IsSubmitted || node.IsTouched ? node.Errors : [];
    }

    /// <summary>Adds an error of the app's own.</summary>
    public void AddError(FieldNode node, string message)
    {
        node.AddError(message);
        node.AddedErrors = [.. node.AddedErrors.Append(message).Distinct()];
        if (handedOut is not null)
        {
            (newErrors ??= []).Add((node, message));
        }
    }

    public bool IsChecking(string name) => slowRules?.IsWaitingFor(name) == true;

    public void AddRule(string lambda, Func<object, CancellationToken, Task<string?>> rule) => (slowRules ??= new(this)).Add(lambda, rule);

    public void Reset(object? model)
    {
        Restore(null, isChecked: false, isSubmitted: false);
        (value, Model, Resets, rewritten, isAnsweringSubmit) = (model, model, Resets + 1, null, false);
        slowRules?.Forget();
    }

    public void Restore(FieldNode? fields, bool isChecked, bool isSubmitted) =>
        (root, value, handedOut, newErrors, isCheckDue, IsChecked, IsSubmitted) = (fields, null, null, null, false, isChecked, isSubmitted);

    /// <summary>Notes that the server has changed the fields, so that the user has not sent them as they stand.</summary>
    public void Edited() => (value, handedOut, IsChecked) = (null, null, false);

    /// <summary>Gives one member the fields of a new value.</summary>
    public void Set(FieldBinder binder, FieldNode node, FieldNode fields, string name)
    {
        Rewrite(binder, node, before: null, fields, name);
        (value, handedOut, isCheckDue) = (null, null, true);
    }

    /// <summary>Returns one member to how it started.</summary>
    public void Restart(FieldBinder binder, FieldNode node, string name)
    {
        Rewrite(binder, node, before: null, node.Initial(), name);
        foreach (var field in node.SelfAndDescendants())
        {
            (field.Start, field.IsTouched) = (null, false);
        }

        Edited();
    }

    /// <summary>Takes in the fields of an event, and checks them.</summary>
    /// <param name="posted">The event's fields.</param>
    /// <param name="e">The event.</param>
    /// <param name="limits">Bound what the form holds.</param>
    /// <param name="filler">Whose handler takes the form, if that is on a page.</param>
    /// <param name="services">The event's.</param>
    /// <param name="locale">The sender's.</param>
    public void Fill(FieldNode posted, IncomingEvent e, FormLimits limits, IFormHost? filler, IServiceProvider services, Locale locale)
    {
        (host, Locale) = (filler ?? host, locale);
        var isSubmit = e.Form is FormTrigger.Submit or FormTrigger.None;
        var held = Root;
        var merged = Binder.Merge(held, posted, new(ReadMode.Typed, locale) { IsChange = e is { Form: FormTrigger.Change, Field: not null } });
        limits.CheckGrowth(held, merged);
        Restore(merged, isChecked: false, IsSubmitted || isSubmit);
        (eventServices, isAnsweringSubmit) = (services, isSubmit);
        if (isSubmit)
        {
            // An earlier answer may be out of date by now.
            slowRules?.Forget();
        }

        Check(services, isSubmit ? null : host);
    }

    /// <summary>Between <see cref="Fill"/> and the handler: a submit waits for the asynchronous rules.</summary>
    public Task FinishFillAsync(CancellationToken token) => isAnsweringSubmit && slowRules is not null ? slowRules.FinishAsync(token) : Task.CompletedTask;

    public void EndEvent() => eventServices = null;

    /// <summary>A render reads the form for the first time.</summary>
    public void BeginRender(IFormHost renderer)
    {
        (host, Locale) = (host ?? renderer, renderer.Locale);
        TakeAssignments();
    }

    /// <summary>What the browser must hear beside the markup: the fields that the server has set, and those that a submit has left with errors.</summary>
    public (IReadOnlyCollection<string> Rewritten, IReadOnlyCollection<string> Invalid) EndRender()
    {
        IReadOnlyCollection<string> set = rewritten ?? (IReadOnlyCollection<string>)[];
        string[] invalid = isAnsweringSubmit && HasErrors ? [.. Place.NamesOfInvalid()] : [];
        (rewritten, isAnsweringSubmit) = (null, false);
        return (set, invalid);
    }

    /// <summary>Takes in what the app has assigned to the value. A render changes nothing, so one look at its start is enough.</summary>
    public void Refresh()
    {
        ShownForms.Note(this);
        if (!ShownForms.IsRecording)
        {
            TakeAssignments();
        }
    }

    private void TakeAssignments()
    {
        if (handedOut is { } before)
        {
            handedOut = Binder.Write(value!, blank: false);
            isCheckDue |= Rewrite(Binder, Fields, before, handedOut, "");
            newErrors?.ToList().ForEach(error => AddError(error.Node, error.Message));
            newErrors = null;
        }
    }

    private bool Rewrite(FieldBinder binder, FieldNode node, FieldNode? before, FieldNode after, string name)
    {
        var edit = new FieldEdit();
        edit.Apply(binder, node, before, after, name);
        edit.Names.ForEach(field => (rewritten ??= []).Add(field));
        return edit.HasChanged;
    }

    /// <summary>A change to one field can mend or break a rule about another.</summary>
    private void CheckIfDue()
    {
        if (!isCheckDue)
        {
            return;
        }

        isCheckDue = false;
        if (!IsChecked || (eventServices ?? host?.Services) is not { } services)
        {
            IsChecked = false;
            return;
        }

        var nodes = Fields.SelfAndDescendants().ToList();
        nodes.ForEach(node => node.Errors = []);
        Check(services, host);
        nodes.ForEach(node => Array.ForEach(node.AddedErrors, node.AddError));
    }

    private void Check(IServiceProvider services, IFormHost? runner)
    {
        IsChecked = false;
        var read = Binder.Read(Fields, Binder.Name, new(ReadMode.Typed, Locale));
        Binder.Validate(value ??= read, Fields, services, Locale);
        slowRules?.Review(value, runner);
        IsChecked = true;
    }
}
