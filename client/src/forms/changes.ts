import { closest, findAll, matches, rootOf } from "../dom/elements";
import { listen } from "../dom/events";
import { type Field, fieldsOf, formOf, hasValue, isSame, NATIVE_FIELDS, nameOf, stateOf } from "../fields/controls";
import { formPayload, invariantNames, payloadOf } from "../fields/payload";
import type { Page } from "../views/page";

type Needs = Pick<Page, "fields" | "sender" | "pacing" | "observers">;

/** `live-change`: tells the server of whatever changes a field, be it the user, a widget, a reset or the browser. */
export function bindChanges(page: Needs): void {
  const { fields, observers } = page;
  fields.editListeners.push((field) => report(page, field));

  observers.push({ started: ({ root }) => catchUp(page, root) });

  listen("reset", (event) => {
    const form = event.target as HTMLFormElement;
    if (event.defaultPrevented || !rootOf(form)) return;
    const before = new Map(fieldsOf(form).map((field) => [field, stateOf(field)]));
    // The browser resets the fields after this event.
    setTimeout(() => finishReset(page, form, before));
  });
}

const ownBindingOf = (field: Field): Element | null => closest(field, "[live-change]:not(form)");

function report(page: Needs, field: Field): void {
  if (!hasValue(field)) return;
  const form = formOf(field);
  const own = ownBindingOf(field);
  if (form) page.fields.touched.add(form, [field]);
  if (own) page.pacing.pace("change", own, field, () => sendField(page, own, field));
  else if (form?.hasAttribute("live-change"))
    page.pacing.pace("change", form, field, () => sendForm(page, form, field));
}

function sendField({ sender }: Needs, element: Element, field: Field): void {
  const name = element.getAttribute("live-change");
  const meta = { field: nameOf(field), invariant: invariantNames([field]) };
  if (name) sender.send(element, name, payloadOf(element, field), { kind: "change", meta, fields: [field] });
}

function sendForm({ sender, fields }: Needs, form: HTMLFormElement, field?: Field): void {
  const name = form.getAttribute("live-change");
  const touched = fields.touched.namesIn(form);
  const meta = { form: "change", field: field && nameOf(field), touched, invariant: invariantNames(fieldsOf(form)) };
  if (name) sender.send(form, name, formPayload(form), { kind: "change", meta, fields: fieldsOf(form) });
}

/** Reports what the user entered, or the browser filled in, while nothing was listening. */
function catchUp({ fields }: Needs, root: Element): void {
  const { controls, edits } = fields;
  for (const field of findAll(NATIVE_FIELDS, root)) {
    if (edits.of(field) || matches(field, "[type=hidden]") || !edits.hasNews(field)) continue;
    if (isSame(stateOf(field), controls.renderedStateOf(field))) continue;
    edits.note(field);
    fields.report(field);
  }
}

/** The browser goes back to the rendered values, which echo the user's edits. A reset means those from before. */
function finishReset(page: Needs, form: HTMLFormElement, before: Map<Field, unknown>): void {
  const { edits, touched } = page.fields;
  for (const field of before.keys()) {
    const edit = edits.of(field);
    if (edit) edits.show(field, edit.base);
    page.pacing.cancel(field);
  }
  const changed = [...before.keys()].filter((field) => !isSame(before.get(field), stateOf(field)));
  for (const field of changed) edits.note(field);

  touched.clear(form);
  sendForm(page, form);
  for (const field of changed) {
    const own = ownBindingOf(field);
    // A radio button's change is the one that gets the tick.
    if (own && !matches(field, "[type=radio]:not(:checked)")) sendField(page, own, field);
    // With no one to tell, the field is as if it had never been edited.
    if (!own && !form.hasAttribute("live-change")) edits.forget(field);
  }
}
