import { closest, rootOf } from "../dom/elements";
import { listen } from "../dom/events";
import { controlsOf, fieldsOf, nameOf } from "../fields/controls";
import { formPayload, invariantNames, type Payload } from "../fields/payload";
import type { Page } from "../views/page";
import { confirmed } from "../views/sender";
import { type Pressed, submitNatively } from "./native-submit";

/** What a submit waits for, such as its uploads, which may add to its payload. A rejection fails the submit. */
export type SubmitGate = (form: HTMLFormElement, payload: Payload) => Promise<unknown> | undefined;

type Needs = Pick<Page, "context" | "fields" | "sender" | "pacing">;

/** A submit that awaits its answer. */
interface Submit {
  json: string;
  /** The time of the last edit before it. */
  at: number;
}

/** `live-submit` and `live-trigger-action`. */
export class Submits {
  #page: Needs;
  #gates: SubmitGate[];
  #underWay = new WeakMap<Element, Submit>();
  /** The button that was pressed for each form's last submit. */
  #pressed = new WeakMap<Element, Pressed | undefined>();
  /** The forms that have `live-trigger-action`, and have been submitted for it. */
  #triggered = new WeakSet<Element>();

  constructor(page: Needs, gates: SubmitGate[]) {
    this.#page = page;
    this.#gates = gates;

    // On a fast connection, the first click is answered before the second comes.
    listen("click", (event) => {
      const button = closest<HTMLInputElement>(event.target, "button,input");
      const submits = button?.type === "submit" || button?.type === "image";
      if (event.detail > 1 && submits && button.form?.hasAttribute("live-submit")) event.preventDefault();
    });
    listen("submit", (event) => this.#intercept(event));

    page.context.changes.observe({
      selector: "form",
      found: (form, _, cause) => {
        const isAnswerToSubmit = cause?.kind === "submit" && cause.element === form;
        if (!form.hasAttribute("live-trigger-action")) this.#triggered.delete(form);
        else if (!this.#triggered.has(form) && !isAnswerToSubmit) this.#trigger(form as HTMLFormElement);
      },
    });
  }

  #intercept(event: SubmitEvent): void {
    const form = event.target as HTMLFormElement;
    const { submitter } = event;
    const name = form.getAttribute("live-submit");
    if (!name || event.defaultPrevented || !rootOf(form)) return;
    const ownMethod = submitter?.getAttribute("formmethod")?.toLowerCase();
    // Such a button closes its dialog, or leads elsewhere, in place of the form's own submit. A form with an action
    // goes there after its handler, by `live-trigger-action`.
    if (ownMethod === "dialog" || (submitter?.hasAttribute("formaction") && !form.hasAttribute("action"))) return;

    const payload = formPayload(form, submitter);
    const submit = { json: JSON.stringify(payload), at: this.#page.fields.edits.now };
    const earlier = this.#underWay.get(form);
    const isTwin = earlier?.json === submit.json && earlier.at === submit.at;
    const goesAhead = !isTwin && confirmed(form) && (!submitter || confirmed(submitter));
    const closesDialog = (ownMethod ?? form.getAttribute("method")?.toLowerCase()) === "dialog";
    if (!goesAhead || !closesDialog) event.preventDefault();
    if (!goesAhead) return;
    this.#pressed.set(form, submitter ? { button: submitter, values: valuesOf(submitter, payload) } : undefined);
    this.#send(form, name, payload, submit);
  }

  #send(form: HTMLFormElement, name: string, payload: Payload, submit: Submit): void {
    const { fields, pacing, sender } = this.#page;
    pacing.flush();
    fields.touched.add(form, fieldsOf(form));
    this.#underWay.set(form, submit);
    const gates = this.#gates.map((gate) => gate(form, payload)).filter(Boolean);
    sender.send(form, name, payload, {
      kind: "submit",
      meta: { form: "submit", invariant: invariantNames(fieldsOf(form)) },
      fields: controlsOf(form),
      after: gates.length ? Promise.all(gates) : undefined,
      done: (failure, update) => {
        if (this.#underWay.get(form) === submit) this.#underWay.delete(form);
        if (!form.isConnected || !form.hasAttribute("live-trigger-action")) return;
        // An attribute that is left over from an earlier submit must not send a form that has errors now.
        if (!this.#triggered.has(form) || (!failure && !update?.invalid)) this.#trigger(form);
      },
    });
  }

  #trigger(form: HTMLFormElement): void {
    this.#triggered.add(form);
    submitNatively(form, this.#pressed.get(form));
  }
}

/** What a button adds to its form's payload. An image adds where it was pressed. */
function valuesOf(button: HTMLElement, payload: Payload): [string, string][] {
  const name = nameOf(button);
  if ((button as HTMLInputElement).type !== "image") return name ? [[name, (button as HTMLButtonElement).value]] : [];
  return ["x", "y"].map((axis) => (name ? `${name}.${axis}` : axis)).map((key) => [key, `${payload[key]}`]);
}
