using System.Runtime.CompilerServices;
using Tandem.Forms;

namespace Tandem;

/// <summary>
/// A form for a model: the text as it was typed, the model read from it, and what is wrong with it. Hold one in a field to
/// render it, and take it as a handler's parameter to have the event fill it.
/// </summary>
/// <remarks>
/// The parameter is the class's one field or property of this type or, of several, the one with the parameter's name.
/// Without one, it is a new form.
/// </remarks>
/// <typeparam name="T">A class or record. A client can set each of its public members, unless that has <c>[Editable(false)]</c>.</typeparam>
public sealed class Form<T> : FormGroup<T>
    where T : class
{
    /// <summary>Starts a form.</summary>
    /// <param name="model">Its first values. The form never changes this object. By default, those of a new model.</param>
    public Form(T? model = null)
        : base(new(FindBinder)) => State.Reset(model);

    /// <summary>Starts the <c>id</c> of each field. By default, the model's name in lower case. Set it if a page has two forms for one model.</summary>
    public string Id
    {
        get => State.Id;
        set => State.Id = value;
    }

    /// <summary>The model. Until <see cref="IsValid"/>, a field that can't be read has its default here. What you assign to its members shows on the page.</summary>
    public T Value => (T)State.Value;

    /// <summary>Whether the user has sent the form as it stands, and it has no errors, shown or not, and no rule still running.</summary>
    public bool IsValid => State.IsValid;

    /// <summary>Whether the user has tried to submit. From then on the errors of all fields show, touched or not.</summary>
    public bool IsSubmitted => State.IsSubmitted;

    /// <summary>All errors that show, of the form and its fields.</summary>
    public IReadOnlyList<string> Errors => [.. State.Root.SelfAndDescendants().SelectMany(State.VisibleErrors).Distinct()];

    /// <summary>Set by the generated code of a class whose handler takes this form.</summary>
    internal static ModelBinder? Model { get; set; }

    private protected override FormPlace Place => new(State.Root, State.Binder, "");

    private protected override FormPlace PlaceForErrors => State.PlaceForErrors;

    /// <summary>Starts again, with no errors and nothing touched.</summary>
    /// <param name="model">The new values. By default, those of a new model.</param>
    public void Reset(T? model = null) => State.Reset(model);

    /// <summary>
    /// Gives a field a rule that takes time, such as a look into a database. After a change it runs on the thread pool, and the
    /// page goes on. A submit runs it again, before the handler. Add it once, as in <c>MountAsync</c>; another for that field replaces it.
    /// </summary>
    /// <param name="member">Names the member.</param>
    /// <param name="rule">
    /// Returns the error, or null. It is asked only about a field that is not empty and breaks no other rule. It must not touch the
    /// view's state. Its token is cancelled when the field changes again.
    /// </param>
    /// <param name="path">Supplied by the compiler.</param>
    public void AddRule<TValue>(Func<T, TValue?> member, Func<TValue, CancellationToken, Task<string?>> rule, [CallerArgumentExpression(nameof(member))] string path = "")
    {
        ArgumentNullException.ThrowIfNull(rule);
        State.AddRule(path, (value, token) => rule((TValue)value, token));
    }

    private static ModelBinder FindBinder() => Model ?? throw new InvalidOperationException(
        $"No handler takes a Form<{typeof(T).Name}>, so nothing knows its fields. Add one to the view, such as: [LiveEvent] void Save(Form<{typeof(T).Name}> form).");
}
