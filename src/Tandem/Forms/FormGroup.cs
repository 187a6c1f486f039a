using System.Runtime.CompilerServices;
using Tandem.CompilerServices;
using Tandem.Forms;

namespace Tandem;

/// <summary>The fields of a model: a whole <see cref="Form{T}"/>, or one <see cref="FormRow{T}"/> of it.</summary>
/// <remarks>Name a member with a lambda written in place, such as <c>m =&gt; m.Address.City</c>. The compiler supplies <c>path</c>.</remarks>
/// <typeparam name="T">The model's type.</typeparam>
public abstract class FormGroup<T>
{
    private protected FormGroup(FormState state) => State = state;

    /// <summary>The error of the model as a whole, if it has one that shows.</summary>
    public string? Error => State.VisibleErrors(Place.Node).FirstOrDefault();

    internal FormState State { get; }

    private protected abstract FormPlace Place { get; }

    private protected virtual FormPlace PlaceForErrors => Place;

    /// <summary>A field, to render or to look at.</summary>
    /// <param name="member">Names the member.</param>
    /// <param name="label">By default, the member's <c>[Display]</c> name, or its name in words.</param>
    /// <param name="path">Supplied by the compiler.</param>
    public FormField Field(Func<T, object?> member, string? label = null, [CallerArgumentExpression(nameof(member))] string path = "")
    {
        var (found, node, name) = Place.Find(path);
        return Show(found, node, name, label);
    }

    /// <summary>The field for one key of a dictionary. The dictionary has that key from then on.</summary>
    /// <param name="dictionary">Names the member.</param>
    /// <param name="key">The key.</param>
    /// <param name="label">By default, the key.</param>
    /// <param name="path">Supplied by the compiler.</param>
    public FormField Entry<TKey, TValue>(
        Func<T, IEnumerable<KeyValuePair<TKey, TValue>>?> dictionary, TKey key, string? label = null, [CallerArgumentExpression(nameof(dictionary))] string path = "")
        where TKey : notnull
    {
        var (member, node, name, keyText) = FindEntry(path, key);
        return Show(member, node, name, label ?? keyText);
    }

    /// <summary>The fields of the model under one key of a dictionary. The dictionary has that key from then on.</summary>
    public FormGroup<TValue> EntryFields<TKey, TValue>(
        Func<T, IEnumerable<KeyValuePair<TKey, TValue>>?> dictionary, TKey key, [CallerArgumentExpression(nameof(dictionary))] string path = "")
        where TKey : notnull
    {
        var (member, node, name, _) = FindEntry(path, key);
        var model = member.Binder as ModelBinder ?? throw new ArgumentException($"'{path}' is a dictionary of simple values, each of which is one field. Use Entry.");
        return new FormRow<TValue>(State, new(node, model, $"{name}."), key: 0);
    }

    /// <summary>
    /// Gives one member a new value, on the page too, and leaves the text and errors of the others alone. If the user has sent
    /// the form, its rules are checked again.
    /// </summary>
    public void Set<TValue>(Func<T, TValue> member, TValue value, [CallerArgumentExpression(nameof(member))] string path = "")
    {
        var (found, node, name) = FindToEdit(path);
        State.Set(found.Binder, node, found.Write(value, blank: false), name);
    }

    /// <summary>Returns one member to what it was when the form started, untouched and without errors.</summary>
    public void Reset(Func<T, object?> member, [CallerArgumentExpression(nameof(member))] string path = "")
    {
        var (found, node, name) = FindToEdit(path);
        State.Restart(found.Binder, node, name);
    }

    /// <summary>Gives a field an error, until the next event fills the form.</summary>
    public void AddError(Func<T, object?> member, string message, [CallerArgumentExpression(nameof(member))] string path = "") =>
        State.AddError(PlaceForErrors.Find(path).Node, message);

    /// <summary>Gives the field at a path an error, until the next event fills the form.</summary>
    /// <param name="name">
    /// A path such as <c>Lines[1].Product</c>, whose index is the item's place in its list. If there is no such field, the error goes
    /// to the nearest above it, and at last to the model as a whole.
    /// </param>
    /// <param name="message">What the user is told.</param>
    public void AddError(string name, string message)
    {
        var place = PlaceForErrors;
        var node = place.Locate(name ?? "");
        State.AddError(node, message);
        node.IsTouched |= node == place.Node;
    }

    /// <summary>Gives the model as a whole an <see cref="Error"/>, until the next event fills the form.</summary>
    public void AddError(string message) => AddError("", message);

    /// <summary>The rows of a list of models.</summary>
    public IReadOnlyList<FormRow<TRow>> Rows<TRow>(Func<T, IEnumerable<TRow>?> list, [CallerArgumentExpression(nameof(list))] string path = "")
    {
        var (node, binder, name) = ManageRows(path);
        return [.. node.Rows.Select(row => new FormRow<TRow>(State, new(row.Node, binder, $"{name}[{row.Key}]."), row.Key))];
    }

    /// <summary>Adds a row at the end of a list: an item's values, or by default those of a new item.</summary>
    public void AddRow<TRow>(Func<T, IEnumerable<TRow>?> list, TRow? item = null, [CallerArgumentExpression(nameof(list))] string path = "")
        where TRow : class
    {
        State.Refresh();
        var (node, binder, _) = ManageRows(path);
        node.Start ??= node.Initial();
        node.PutRow(node.NextKey++ ?? 0, item is null ? binder.Blank() : binder.Write(item, blank: false));
        node.ClearErrors();
        State.Edited();
    }

    /// <summary>Removes the row with that <see cref="FormRow{T}.Key"/>, if the list has it.</summary>
    public void RemoveRow<TRow>(Func<T, IEnumerable<TRow>?> list, int key, [CallerArgumentExpression(nameof(list))] string path = "")
    {
        State.Refresh();
        var (node, _, _) = ManageRows(path);
        if (key >= 0)
        {
            node.Start ??= node.Initial();
            node.RemoveRow(key);
            node.ClearErrors();
            State.Edited();
        }
    }

    private (ModelMember Member, FieldNode Node, string Name) FindToEdit(string path)
    {
        State.Refresh();
        return Place.Find(path);
    }

    private FormField Show(ModelMember member, FieldNode node, string name, string? label)
    {
        // Now that it is on the page, sending nothing for it means that it was left empty.
        if (node.Texts.Length == 0 && member is { IsLocked: false, HasDefault: false, Binder: ScalarBinder { AbsentMeansNone: false } })
        {
            node.Texts = [""];
        }

        return new(State, member, node, name, label);
    }

    private (ModelMember Member, FieldNode Node, string Name, string Key) FindEntry(string path, object key)
    {
        var (member, node, name) = Place.Find(path);
        var entries = member.Binder as DictionaryBinder ?? throw new ArgumentException($"'{path}' is no dictionary. Use Field, or Rows for a list.");
        var child = entries.NodeOf(key);
        var entry = node.Find(child) ?? node.Put(child, entries.Entry.Binder is ModelBinder model ? model.Blank() : new());
        return (entries.Entry, entry, entries.NameOf(name, child), DictionaryBinder.LabelOf(child));
    }

    private (FieldNode Node, ModelBinder Row, string Name) ManageRows(string path)
    {
        var (member, node, name) = Place.Find(path);
        var rows = member.Binder as RowsBinder
            ?? throw new ArgumentException($"'{path}' is a list of simple values, which is one field. Use Field, or make its items a class or record.");
        node.NextKey ??= node.Rows.Select(row => row.Key + 1).LastOrDefault();
        return (node, rows.Row, name);
    }
}
