import { closest, matches } from "../dom/elements";
import { type Field, type FieldState, fieldsOf, formOf, isSame, nameOf, stateOf } from "../fields/controls";
import { type Drafts, draftsIn, mergeDrafts } from "../fields/drafts";
import type { Ownership } from "../fields/ownership";
import { formPayload, type Payload, payloadOf } from "../fields/payload";
import type { Sender } from "./sender";

/** A form as it was before a new mount's tree was applied. */
interface FormBefore {
  form: HTMLFormElement;
  event?: string;
  hasOwnEvent: boolean;
  states: Map<Field, FieldState>;
  payload: Payload;
  touched: string[];
}

/** Gives a view that was mounted anew the user's input that it lacks. */
export class Recovery {
  #fields: Ownership;
  #sender: Sender;

  constructor(fields: Ownership, sender: Sender) {
    this.#fields = fields;
    this.#sender = sender;
  }

  /** Reads the input in a view. The returned function is for when the new tree has been applied. */
  prepare(root: Element): () => void {
    const drafts = draftsIn(this.#fields, root);
    const forms = this.#formsOf(drafts.keys());
    return () => this.#send(root, mergeDrafts(this.#fields, drafts), forms);
  }

  /** Puts drafts from an earlier document into a view. */
  restore(root: Element, drafts: Drafts): void {
    const lacking = mergeDrafts(this.#fields, drafts);
    for (const field of drafts.keys()) {
      const form = formOf(field);
      if (form) this.#fields.touched.add(form, [field]);
    }
    this.#send(root, lacking, this.#formsOf(lacking));
  }

  #formsOf(fields: Iterable<Field>): FormBefore[] {
    const forms = [...new Set([...fields].map(formOf))].filter((form) => form !== null);
    return forms.map((form) => ({
      form,
      event: recoveryEventOf(form),
      hasOwnEvent: !!form.getAttribute("live-auto-recover"),
      states: new Map(fieldsOf(form).map((field) => [field, stateOf(field)])),
      payload: formPayload(form),
      touched: this.#fields.touched.namesIn(form),
    }));
  }

  #send(root: Element, lacking: Set<Field>, forms: FormBefore[]): void {
    for (const before of forms) {
      const { form, event, hasOwnEvent, states, payload, touched } = before;
      const fields = [...states.keys()];
      if (form.isConnected) this.#takeNewerValues(before, lacking);
      // A handler of its own can bring back a form that the new mount does not show, such as a wizard's later step.
      if (!event || !(form.isConnected || hasOwnEvent) || !fields.some((field) => lacking.has(field))) continue;
      const meta = { form: "recover", touched };
      this.#sender.send(form.isConnected ? form : root, event, payload, { kind: "change", meta, fields });
    }

    for (const field of lacking) {
      const element = field.isConnected && closest(field, "[live-change]:not(form)");
      const event = element && recoveryEventOf(element);
      // The event of a lone box or select may be an action, which must not be repeated.
      if (!event || typeof stateOf(field) !== "string") continue;
      this.#sender.send(element, event, payloadOf(element, field), { kind: "change", fields: [field] });
    }
  }

  /** A form's changes carry all of its fields, so those that are yet to go must not bring back what has been replaced. */
  #takeNewerValues({ form, states, payload }: FormBefore, lacking: Set<Field>): void {
    const now = formPayload(form);
    const changes = this.#fields.messages.unanswered.filter(
      ({ kind, element }) => kind === "change" && element === form,
    );
    for (const [field, state] of states) {
      // A hidden field tells where the form stood when it was filled in.
      if (!field.isConnected || lacking.has(field) || matches(field, "[type=hidden]")) continue;
      if (isSame(state, stateOf(field))) continue;
      const name = nameOf(field);
      for (const stale of [payload, ...changes.map((change) => change.payload as Payload)]) {
        if (now[name] === undefined) delete stale[name];
        else stale[name] = now[name];
      }
    }
  }
}

function recoveryEventOf(element: Element): string | undefined {
  const own = element.getAttribute("live-auto-recover");
  return own === "ignore" ? undefined : own || element.getAttribute("live-change") || undefined;
}
