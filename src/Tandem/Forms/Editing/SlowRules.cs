namespace Tandem.Forms;

/// <summary>A form's asynchronous rules, with what each was last asked and has answered.</summary>
#pragma warning disable CA1001 // The semaphore never makes a wait handle.
internal sealed class SlowRules(FormState form)
#pragma warning restore CA1001
{
    private readonly Dictionary<string, Rule> rules = [];

    /// <summary>One runs at a time, so that fast typing can't pile up work that ignores its token.</summary>
    private readonly SemaphoreSlim turn = new(1);

    public bool IsWaiting => rules.Values.Any(rule => rule.IsWaiting);

    public bool IsWaitingFor(string name) => rules.GetValueOrDefault(name)?.IsWaiting == true;

    public void Add(string lambda, Func<object, CancellationToken, Task<string?>> ask)
    {
        var name = string.Join('.', FormPlace.PathOf(lambda));
        (rules.GetValueOrDefault(name) ?? (rules[name] = new(lambda))).Ask = ask;
    }

    public void Forget()
    {
        foreach (var rule in rules.Values)
        {
            rule.Forget();
        }
    }

    /// <summary>After the other rules: repeats the answers that still hold, and asks about the fields that have changed.</summary>
    /// <param name="model">The form's value.</param>
    /// <param name="host">Runs the rules. Without one, they wait for <see cref="FinishAsync"/>.</param>
    public void Review(object model, IFormHost? host)
    {
        foreach (var rule in rules.Values)
        {
            var node = NodeOf(rule);
            if (node.IsBlank || node.Any(static field => field.Errors.Length > 0) || form.Place.ValueIn(model, rule.Lambda) is not { } value)
            {
                rule.Forget();
            }
            else if (rule.Text != TextOf(node))
            {
                rule.Forget();
                var question = rule.Question = new(value);
                rule.Text = TextOf(node);
                rule.Cancel = host?.Start(token => AskAsync(rule, question, token), error => Answer(rule, question, error), () => Answer(rule, question, Failure(rule)));
            }
            else if (rule.Error is { } error)
            {
                node.AddError(error);
            }
        }
    }

    /// <summary>Runs the rules that wait, here and now. If one throws, so does this, and the form is not valid.</summary>
    public async Task FinishAsync(CancellationToken token)
    {
        try
        {
            foreach (var rule in rules.Values)
            {
                if (rule.Question is { } question)
                {
                    Answer(rule, question, await AskAsync(rule, question, token));
                }
            }
        }
        catch
        {
            Forget();
            form.Edited();
            throw;
        }
    }

    private static string TextOf(FieldNode node) => string.Join('\0', node.SelfAndDescendants().SelectMany(field => field.Texts));

    private FieldNode NodeOf(Rule rule) => form.Place.Find(rule.Lambda).Node;

    private string Failure(Rule rule) => form.Locale.Texts["{0} could not be checked.", form.Place.Find(rule.Lambda).Member.LabelIn(form.Locale.Texts)];

    private async Task<string?> AskAsync(Rule rule, Question question, CancellationToken token)
    {
        await turn.WaitAsync(token);
        try
        {
            return await rule.Ask(question.Value, token);
        }
        finally
        {
            turn.Release();
        }
    }

    private void Answer(Rule rule, Question question, string? error)
    {
        if (rule.Question != question)
        {
            return;
        }

        (rule.Question, rule.Cancel, rule.Error) = (null, null, error);

        // The server may have changed the field meanwhile.
        if (error is not null && NodeOf(rule) is var node && rule.Text == TextOf(node))
        {
            node.AddError(error);
        }
    }

    private sealed class Question(object value)
    {
        public object Value => value;
    }

    private sealed class Rule(string lambda)
    {
        public string Lambda => lambda;

        public Func<object, CancellationToken, Task<string?>> Ask { get; set; } = null!;

        /// <summary>What the field held when it was last asked about.</summary>
        public string? Text { get; set; }

        /// <summary>Set until the answer is in.</summary>
        public Question? Question { get; set; }

        public Action? Cancel { get; set; }

        public string? Error { get; set; }

        public bool IsWaiting => Question is not null;

        public void Forget()
        {
            Cancel?.Invoke();
            (Text, Question, Cancel, Error) = (null, null, null, null);
        }
    }
}
