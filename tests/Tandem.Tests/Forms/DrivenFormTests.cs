using System.Buffers;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using FluentValidation;
using Microsoft.Extensions.DependencyInjection;
using Tandem.Connections;
using Tandem.Events;
using Tandem.Forms;
using Tandem.Tests.Events;
using static Tandem.Tests.Events.Dispatching;

namespace Tandem.Tests.Forms;

/// <summary>What an app's own code does to a form.</summary>
public sealed partial class DrivenFormTests
{
    readonly Desk desk = new();

    Form<Ticket> Form => desk.Form;

    [Fact]
    public async Task Set_changes_one_field_and_leaves_the_text_and_errors_of_the_others()
    {
        await SubmitAsync(form =>
        {
            form.AddError(t => t.Title, "Taken.");
            form.Set(t => t.Customer, "Acme");
        }, "Title=Hi", "Customer=", "Hours=lots");

        Assert.Equal(("Acme", "Acme", "lots"), (Form.Value.Customer, Form.Field(t => t.Customer).Text, Form.Field(t => t.Hours).Text));
        Assert.Equal(["Taken.", "Hours must be a number."], Form.Errors);
    }

    [Theory]
    [InlineData("", "Acme", true)]
    [InlineData("Acme", "", false)]
    [InlineData("Acme", "Hi", false)]
    public async Task A_form_that_was_sent_is_judged_again_after_Set_or_an_assignment(string typed, string set, bool isValid)
    {
        List<bool> seen = [];
        foreach (var change in new Action<Form<Ticket>>[] { form => form.Set(t => t.Customer, set), form => form.Value.Customer = set })
        {
            await SubmitAsync(form =>
            {
                change(form);
                seen.Add(form.IsValid);
            }, "Title=Hi", $"Customer={typed}");
        }

        Assert.Equal([isValid, isValid], seen);
    }

    [Fact]
    public async Task What_is_assigned_to_the_model_shows_and_outlasts_the_next_event()
    {
        await SubmitAsync(null, "Title=Hi", "Hours=lots", "Lines[0].Product=Pen", "Lines[1].Product=Ink", "Lines[1].Quantity=many");
        _ = Form.Rows(t => t.Lines);
        var model = Form.Value;

        (model.Customer, model.Site) = ("Acme", new("High St", null));
        model.Lines.RemoveAt(0);
        model.Lines.Add(new("Cap"));
        model.Prices["eu"] = 5;

        Assert.Equal(("Acme", "lots", "5"), (Form.Field(t => t.Customer).Text, Form.Field(t => t.Hours).Text, Form.Entry(t => t.Prices, "eu").Text));
        Assert.Equal([(1, "many"), (2, "1")], Form.Rows(t => t.Lines).Select(row => (row.Key, row.Field(l => l.Quantity).Text)));
        Assert.Same(model, Form.Value);
        await SubmitAsync(null, "Title=Ho");
        Assert.Equal(("Acme", "High St"), (Form.Value.Customer, Form.Value.Site?.Street));
    }

    [Fact]
    public async Task Assignments_errors_and_Set_can_be_mixed_in_one_handler()
    {
        await SubmitAsync(form =>
        {
            var (model, row) = (form.Value, form.Rows(t => t.Lines)[0]);
            form.AddError(t => t.Title, "A");
            model.Customer = "Initech";
            form.AddError(t => t.Customer, "B");
            row.Set(l => l.Quantity, 100);
        }, "Title=Hi", "Customer=Acme", "Lines[0].Product=Pen");

        Assert.Equal("Initech", Form.Value.Customer);
        Assert.Equal(["A", "B", "The field Quantity must be between 1 and 99."], Form.Errors);
    }

    [Fact]
    public async Task Set_takes_lists_models_rows_and_null()
    {
        await SubmitAsync(null, "Lines[0].Product=Pen", "Site.Street=High St", "Hours=2");
        _ = Form.Rows(t => t.Lines);

        Form.Set(t => t.Lines, [new("Ink"), new("Cap")]);
        Form.Rows(t => t.Lines)[1].Set(l => l.Quantity, 3L);
        Form.Set(t => t.Site, null);
        Form.Set(t => t.Hours, null);
        Form.Set(t => t.Tags, ["a"]);

        Assert.Equal([new("Ink"), new("Cap", 3)], Form.Value.Lines);
        Assert.Equal([1, 2], Form.Rows(t => t.Lines).Select(row => row.Key));
        Assert.Equal((null, null, "a"), (Form.Value.Site, Form.Value.Hours, Assert.Single(Form.Value.Tags)));
    }

    [Fact]
    public async Task A_change_that_crossed_Set_does_not_undo_it_but_the_user_can()
    {
        await ChangeAsync("Customer", "Customer=Ac");
        Form.Set(t => t.Customer, "Acme");

        await ChangeAsync("Title", "Title=H", "Customer=Ac");
        Assert.Equal(("H", "Acme"), (Form.Value.Title, Form.Value.Customer));

        await ChangeAsync("Customer", "Title=H", "Customer=Ac");
        Assert.Equal("Ac", Form.Value.Customer);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task One_member_returns_to_how_the_form_started(bool restarts)
    {
        Form.Reset(new() { Title = "Old", Hours = 1.5m, Lines = [new("Pen")] });
        Form.RemoveRow(t => t.Lines, 0);
        await SubmitAsync(null, "Title=New", "Customer=", "Hours=lots");
        var form = restarts ? KeptCopy() : Form;

        form.Reset(t => t.Hours);
        form.Reset(t => t.Lines);

        Assert.Equal(("New", 1.5m, false), (form.Value.Title, form.Value.Hours, form.Field(t => t.Hours).IsTouched));
        Assert.Equal([new("Pen")], form.Value.Lines);
        Assert.Equal(["The Customer field is required."], form.Errors);
    }

    [Fact]
    public async Task FluentValidation_reports_to_fields_and_rows_by_path()
    {
        var app = new Dispatching(services => services.AddScoped<IValidator<Ticket>, TicketValidator>());

        var outcome = await app.SubmitAsync(desk, "save", "Title=Hi", "Customer=Initech", "Lines[4].Product=Pen", "Lines[9].Product=Piano");

        Assert.True(outcome.Invalid);
        Assert.Equal("We don't know Initech.", Form.Field(t => t.Customer).Error);
        Assert.Equal([null, "Too heavy."], Form.Rows(t => t.Lines).Select(row => row.Field(l => l.Product).Error));
        Assert.False((await app.SubmitAsync(new Desk(), "save", "Title=Hi", "Customer=Acme")).Invalid);
    }

    [Fact]
    public async Task An_error_for_a_path_that_is_no_field_is_not_lost()
    {
        await SubmitAsync(form =>
        {
            form.AddError("Nothing.Title", "A");
            form.AddError("Lines[7].Product", "B");
            form.AddError("prices[a.b]", "C");
        }, "Title=Hi", "Customer=Acme", "Prices[a.b]=1");

        Assert.Equal(("A", "B", "C"), (Form.Error, Form.Field(t => t.Lines).Error, Form.Entry(t => t.Prices, "a.b").Error));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_dictionary_binds_any_key_as_it_is(bool restarts)
    {
        string[] odd = ["x[1]", "", "$text", "50% ä"];
        string[] rendered = [.. odd.Select(key => $"{Form.Entry(t => t.Prices, key).Name}=9")];
        var street = Form.EntryFields(t => t.Sites, 7).Field(a => a.Street).Name;

        await SubmitAsync(null, ["Title=Hi", "Customer=Acme", "prices[a-b]=1", "Prices[ab]=2", "Prices[AB]=3", "Prices[a.b]=4", $"{street}=High St", .. rendered]);

        var form = restarts ? KeptCopy() : Form;
        Assert.True(form.IsValid);
        Assert.Equal(new Dictionary<string, decimal> { ["a-b"] = 1, ["ab"] = 2, ["AB"] = 3, ["a.b"] = 4, ["x[1]"] = 9, [""] = 9, ["$text"] = 9, ["50% ä"] = 9 }, form.Value.Prices);
        Assert.Equal("High St", form.Value.Sites[7].Street);
        Assert.NotEqual(form.Entry(t => t.Prices, "ab").Id, form.Entry(t => t.Prices, "AB").Id);
    }

    [Fact]
    public async Task A_dictionarys_values_are_validated_and_its_keys_bounded()
    {
        await SubmitAsync(null, "Title=Hi", "Customer=Acme", "Prices[eu]=lots", "Sites[1].Street=");
        Assert.Equal(["eu must be a number.", "The Street field is required."], Form.Errors);

        Assert.Contains("key of a dictionary's entry must be a whole number", Told(await SubmitAsync(null, "Sites[one].Street=x")));
        Assert.Null((await SubmitAsync(null, Entries(0))).Failure);
        Assert.Equal(Failure.Limit, (await SubmitAsync(null, Entries(600))).Failure?.Code);

        static string[] Entries(int first) => [.. Enumerable.Range(first, 600).Select(i => $"Prices[k{i}]=1")];
    }

    [Fact]
    public async Task A_change_that_crossed_the_removal_of_an_entry_does_not_bring_it_back()
    {
        await ChangeAsync("Title", "Prices[eu]=1", "Prices[us]=2");
        Form.Value.Prices.Remove("eu");

        await ChangeAsync("Title", "Prices[eu]=1", "Prices[us]=2");

        Assert.Equal(["us"], Form.Value.Prices.Keys);
    }

    [Fact]
    public async Task A_submit_waits_for_asynchronous_rules_and_fails_if_one_throws()
    {
        List<string> asked = [];
        Form.AddRule(t => t.Title, async (title, _) =>
        {
            await Task.Yield();
            asked.Add(title);
            return title == "Boom" ? throw new TimeoutException() : title == "Taken" ? "That is taken." : null;
        });
        List<bool> seen = [];

        foreach (var title in new[] { "Taken", "", "Free", "Free" })
        {
            await SubmitAsync(form => seen.Add(form.IsValid), $"Title={title}", "Customer=Acme");
        }

        Assert.Equal(Failure.Error, (await SubmitAsync(form => seen.Add(form.IsValid), "Title=Boom")).Failure?.Code);
        Assert.Equal([false, false, true, true], seen);
        Assert.Equal(["Taken", "Free", "Free", "Boom"], asked);
        Assert.False(Form.IsValid);
    }

    Task<EventOutcome> SubmitAsync(Action<Form<Ticket>>? handler, params string[] fields)
    {
        desk.Handler = handler;
        return Default.SubmitAsync(desk, "run", fields);
    }

    Task<EventOutcome> ChangeAsync(string field, params string[] fields) =>
        Default.RunAsync(desk, new("run") { Form = FormTrigger.Change, Field = field, Payload = FormEvent("run", FormTrigger.Change, fields).Payload });

    Form<Ticket> KeptCopy()
    {
        var (json, copy) = (new ArrayBufferWriter<byte>(), new Form<Ticket>());
        using (var writer = new Utf8JsonWriter(json))
        {
            FormSnapshot.Write(Form.State, writer);
        }

        FormSnapshot.Restore(copy.State, JsonElement.Parse(json.WrittenSpan));
        return copy;
    }

    sealed class Ticket : IValidatableObject
    {
        [Required]
        public string Title { get; set; } = "";

        [Required]
        public string Customer { get; set; } = "";

        public decimal? Hours { get; set; }

        public List<string> Tags { get; set; } = [];

        public Address? Site { get; set; }

        public List<Line> Lines { get; set; } = [];

        public Dictionary<string, decimal> Prices { get; } = [];

        public IReadOnlyDictionary<int, Address> Sites { get; set; } = new Dictionary<int, Address>();

        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => Title == Customer ? [new("Name the problem.", [nameof(Title)])] : [];
    }

    sealed class TicketValidator : AbstractValidator<Ticket>
    {
        public TicketValidator()
        {
            RuleFor(ticket => ticket.Customer).MustAsync((name, _) => Task.FromResult(name == "Acme")).WithMessage("We don't know {PropertyValue}.");
            RuleForEach(ticket => ticket.Lines).ChildRules(line => line.RuleFor(l => l.Product).NotEqual("Piano").WithMessage("Too heavy."));
        }
    }

    sealed partial class Desk
    {
        public Form<Ticket> Form { get; } = new();

        public Action<Form<Ticket>>? Handler { get; set; }

        [LiveEvent] void Run(Form<Ticket> form) => Handler?.Invoke(form);

        [LiveEvent]
        async Task Save(Form<Ticket> form, IValidator<Ticket> validator, CancellationToken token)
        {
            foreach (var error in (await validator.ValidateAsync(form.Value, token)).Errors)
            {
                form.AddError(error.PropertyName, error.ErrorMessage);
            }
        }
    }
}
