import { rootOf } from "../dom/elements";
import { afterListeners, capture } from "../dom/events";
import type { RenderContext } from "../rendering/context";
import { type Field, fieldAt, hasValue, isText } from "./controls";
import type { Edits } from "./edits";
import type { Selected } from "./typed-text";

/** Turns the browser's events into edits, whoever raises them: the user, a widget or the browser itself. */
export class InputWatcher {
  /** The field in which an input method is composing text. */
  composing: Field | null = null;

  #edits: Edits;
  #onEdit: (field: Field) => void;
  #selected?: Selected;
  /** The field whose key has sent an event and is still down, and when that was. */
  #sendingKey?: { field: Field; at: number };
  /** Fields whose next `change` may only repeat their `input`. */
  #reported = new WeakSet<Field>();

  constructor(context: RenderContext, edits: Edits, onEdit: (field: Field) => void) {
    this.#edits = edits;
    this.#onEdit = onEdit;

    capture("compositionstart", ({ target }) => (this.composing = fieldAt(target)));
    capture("compositionend", () => (this.composing = null));
    for (const type of ["keydown", "keyup"] as const) capture(type, () => (this.#sendingKey = undefined));
    capture("beforeinput", ({ target }) => {
      const field = fieldInView(target);
      if (field && !hasValue(field)) context.twinOf(field);
      this.#selected = field ? selectionIn(field) : undefined;
    });
    for (const type of ["input", "change"] as const) capture(type, (event) => this.#changed(event));
  }

  /** What the key that is down goes on to type belongs to the event that it has just sent. */
  keySent(field: Field): void {
    this.#sendingKey = { field, at: this.#edits.now };
  }

  #changed(event: Event): void {
    const edits = this.#edits;
    const field = fieldInView(event.target);
    if (!field) return;
    // The browser's own `change` always follows an `input`.
    const mayRepeat = event.type === "change" && (this.#reported.delete(field) || event.isTrusted);
    if (event.type === "input") this.#reported.add(field);

    // A box that has sent its click has been noted already, and a custom element has yet to take its new value.
    const isNoted = edits.hasNews(field) || (isText(field) && !mayRepeat);
    if (isNoted) edits.note(field, this.#selected, this.#sendingKey?.field === field ? this.#sendingKey.at : undefined);
    this.#selected = this.#sendingKey = undefined;

    afterListeners(event, () => {
      // Such as by an input mask.
      const isRewritten = edits.hasNews(field);
      if (isRewritten) edits.note(field);
      if (isNoted || isRewritten || !mayRepeat) this.#onEdit(field);
    });
  }
}

function fieldInView(target: unknown): Field | null {
  const field = fieldAt(target);
  // A field may stand outside the view that its form is in.
  return field && (rootOf(field) || field.hasAttribute("form")) ? field : null;
}

function selectionIn(field: Field): Selected | undefined {
  if (!isText(field) || field.selectionStart === null || field.selectionEnd === null) return undefined;
  return { start: field.selectionStart, end: field.selectionEnd };
}
