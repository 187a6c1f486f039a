// The one place that decides who owns a field's value:
// - the user, while they have edits that the server has not answered, or are composing text;
// - otherwise the server, which changes a field only when what it renders for that field changes;
// - and no one once the field stands for something else, so that its draft is dropped.

import { closest, contains, isCheckable, matches } from "../dom/elements";
import { isDeliberate, type PatchObserver } from "../rendering/changes";
import type { RenderContext } from "../rendering/context";
import {
  Controls,
  canShow,
  controlsOf,
  type Field,
  type FieldState,
  fieldsOf,
  formOf,
  groupOf,
  hasValue,
  isCustom,
  isSame,
  isText,
  NATIVE_FIELDS,
  stateOf,
  type TextField,
} from "./controls";
import { Edits } from "./edits";
import { InputWatcher } from "./input";
import { type Carrier, Messages } from "./messages";
import { Touched } from "./touched";

/** What an update is, as far as fields care. A push has no event. */
export interface Occasion {
  event?: Carrier;
  outcome?: "ok" | "invalid" | "failed";
  /** The update is the tree of a view that was mounted anew. Drafts stay for now, and are merged afterwards. */
  isRemount?: boolean;
}

/** A field just before an update touched it. */
interface Before {
  state: FieldState;
  statement: FieldState;
  showedRendered: boolean;
}

export class Ownership implements PatchObserver {
  readonly controls: Controls;
  readonly edits: Edits;
  readonly messages = new Messages();
  readonly touched = new Touched();
  /** Told of each change that the server should hear of. */
  readonly editListeners: ((field: Field) => void)[] = [];
  /** Told when a field's draft has been dropped. */
  readonly discardListeners: ((field: Field) => void)[] = [];

  #context: RenderContext;
  #input: InputWatcher;
  #before = new Map<Field, Before>();
  #renamed = new Set<Field>();

  constructor(context: RenderContext) {
    this.#context = context;
    this.controls = new Controls(context);
    this.edits = new Edits(this.controls);
    this.#input = new InputWatcher(context, this.edits, (field) => this.report(field));
  }

  report(field: Field): void {
    for (const listener of this.editListeners) listener(field);
  }

  /** Notes that an event has been raised, with the values of `sources`. */
  carry(kind: string | undefined, element: Element, payload: unknown, sources: Element[]): Carrier {
    const { edits } = this;
    const fields = sources.filter(hasValue) as Field[];
    const [first] = fields;
    // A box raises its `input` after its click, though the click already carries the new state.
    if (first && kind === "click" && isCheckable(first)) edits.note(first);
    if (first && kind === "keydown") this.#input.keySent(first);

    const carrier: Carrier = {
      kind,
      element,
      payload,
      at: edits.now,
      fields: [...new Set(fields.flatMap(groupOf)), ...this.#editedContentAt(element)],
      texts: new Map(fields.filter(isText).map((field) => [field, edits.textOf(field)])),
      isMessage: kind === "submit" || (/^key/.test(kind ?? "") && element.hasAttribute("live-key")),
    };
    this.messages.raised(carrier);
    return carrier;
  }

  changing(element: Element): void {
    const isOwnField = isCustom(element) || this.#context.marks.of(element).twin;
    const field = closest(element, NATIVE_FIELDS) ?? (isOwnField ? (element as Field) : null);
    if (!field || this.#before.has(field)) return;
    for (const member of groupOf(field)) {
      if (this.#before.has(member)) continue;
      const state = stateOf(member);
      const showedRendered =
        member instanceof HTMLSelectElement && isSame(state, this.controls.renderedStateOf(member));
      this.#before.set(member, { state, showedRendered, statement: this.controls.statementOn(member) });
    }
  }

  attributeChanged(element: Element, name: string): void {
    if (element instanceof HTMLFormElement) {
      if (name === "id") for (const control of controlsOf(element)) this.#renamed.add(control);
    } else if (name === "name" || name === "type" || name === "id") {
      this.#renamed.add(element as Field);
    } else if (name === "checked" || name === "selected") {
      // Raw markup has no holes that would tell.
      this.#context.marks.set(element, { isControlled: true });
    }
  }

  /** Decides what each field shows, once an update has changed the markup. */
  resolve(occasion: Occasion): void {
    const { event, outcome } = occasion;
    const answered = outcome === "failed" ? undefined : event;
    if (event) this.messages.answered(event);
    for (const field of answered?.fields ?? []) {
      const edit = this.edits.of(field);
      if (edit) edit.seen = Math.max(edit.seen, answered?.at ?? 0);
    }

    this.discard([...this.#renamed]);
    this.#followChanges(answered, occasion.isRemount);
    if (event) this.#followDecision(event);
    // A form that the browser goes on to submit by itself needs its values.
    if (event?.kind === "submit" && outcome === "ok" && !event.element.hasAttribute("live-trigger-action")) {
      this.#settle(event, (field) => this.controls.isControlled(field));
    }
    this.#keepPickedRadios(answered);
  }

  patched(): void {
    this.#before.clear();
    this.#renamed.clear();
    this.edits.forgetRemoved();
  }

  /** Returns the fields of an event, and the rest of their form, to what the server renders. */
  reset(event: Carrier): void {
    this.#settle(event, () => true);
  }

  /** The server has given these fields' form a model. `event` is the one that it has answered so, if any. */
  replaceModel(fields: Field[], event?: Carrier): void {
    if (!event?.fields.some((field) => fields.includes(field))) {
      this.discard(fields);
      this.#disown(fields);
      return;
    }
    this.reset(event);
    // The user has typed on since the form's own submit. That is kept in the same record, or in a new message.
    const isForAnother = (field: Field) => {
      const rendered = `${this.controls.renderedStateOf(field)}`.trim();
      return isText(field) && !!rendered && rendered !== event.texts.get(field)?.text.trim();
    };
    const stale = fields.filter((field) => event.kind === "submit" && this.edits.of(field) && isForAnother(field));
    this.discard(stale);
    this.#disown(stale);
  }

  /** The server has set these fields, perhaps to what it rendered before. Input that is newer than `event` stays. */
  overrule(fields: Field[], event?: Carrier): void {
    for (const field of fields.filter((field) => !this.#isUsers(field, event))) {
      // A correction of what the event carried is still the user's input, and is sent again after a remount.
      if (event?.fields.includes(field)) this.edits.show(field, this.controls.renderedStateOf(field));
      else this.discard([field]);
    }
  }

  /** Drops whatever the user has entered into these, since they now stand for something else. */
  discard(elements: Element[]): void {
    for (const element of elements) {
      if (matches(element, "input[type=file]")) (element as HTMLInputElement).value = "";
      if (!hasValue(element) && !this.#context.marks.of(element).twin) continue;
      const field = element as Field;
      const form = formOf(field);
      this.#showRendered(field);
      this.#before.delete(field);
      if (form) this.touched.remove(form, field);
      for (const listener of this.discardListeners) listener(field);
    }
  }

  /** Events that carry these fields were typed for the last model, and must not fill the next. */
  #disown(fields: Field[]): void {
    const field = this.messages.withdraw(fields);
    if (!field) return;
    // A change has left already, so another must undo it.
    for (const other of fields) this.edits.note(other);
    queueMicrotask(() => this.report(field));
  }

  #isUsers(field: Field, event?: Carrier): boolean {
    if (field === this.#input.composing) return true;
    // The answer to the user's own act may replace a draft that it did not carry, as an "Edit" button or a link must.
    const isOwnAct = event && (isDeliberate(event) || event.kind === "change");
    return this.edits.isUnanswered(field) && (!isOwnAct || this.edits.isEditedSince(field, event.at));
  }

  #followChanges(event?: Carrier, isRemount?: boolean): void {
    const { controls, edits } = this;
    const touched = [...this.#before].filter(([field]) => field.isConnected);
    const restated = new Set(
      touched
        .filter(([field, { statement }]) => !isSame(statement, controls.statementOn(field)))
        .flatMap(([field]) => groupOf(field)),
    );

    for (const [field, { state, showedRendered }] of touched) {
      const isRestated = restated.has(field);
      const isUsers = isRemount ? !!edits.of(field) : this.#isUsers(field, event);
      if (!canShow(field, state)) {
        this.#showRendered(field);
      } else if (isUsers) {
        edits.show(field, state);
        if (isRestated && event) this.#dropSentText(field, event);
      } else if (isRestated) {
        const rendered = controls.renderedStateOf(field);
        const isEcho = event?.fields.includes(field) || isSame(rendered, state);
        if (!isEcho) edits.forget(field);
        edits.show(field, rendered);
      } else if (field instanceof HTMLSelectElement) {
        // A select may lose its pick when its options change.
        edits.show(field, showedRendered && !edits.of(field) ? controls.renderedStateOf(field) : state);
      }
    }
  }

  /** A box or select with an event of its own stands for the server's state, whatever the handler made of the event. */
  #followDecision({ kind, element, fields, at }: Carrier): void {
    const isOwnEvent = (kind === "click" || kind === "change") && !(element instanceof HTMLFormElement);
    for (const field of fields) {
      const edit = this.edits.of(field);
      if (!edit || edit.at > at || typeof stateOf(field) === "string") continue;
      edit.isDecided ||= isOwnEvent && this.controls.isControlled(field);
      if (!edit.isDecided || this.messages.unanswered.some((other) => other.fields.includes(field))) continue;
      edit.seen = at;
      // Only a form sends such a field again after a remount. Its own event may be an action.
      if (!formOf(field)?.hasAttribute("live-change")) this.edits.forget(field);
      this.edits.show(field, this.controls.renderedStateOf(field));
    }
  }

  #settle(event: Carrier, takesRendered: (field: Field) => boolean): void {
    const form = closest(event.element, "form") ?? formOf(event.element);
    if (form) this.touched.clear(form);
    for (const field of new Set([...event.fields, ...(form ? fieldsOf(form) : [])])) {
      // A script may have put a value that is no input into a hidden field.
      if (matches(field, "[type=hidden]") && !this.edits.of(field)) continue;
      if (field === this.#input.composing || this.edits.isEditedSince(field, event.at)) {
        if (takesRendered(field)) this.#dropSentText(field, event);
      } else if (takesRendered(field)) {
        this.#showRendered(field);
      } else {
        this.edits.forget(field);
      }
    }
  }

  /** If the answer empties a field that the user has typed on in, what they have typed since stays. */
  #dropSentText(field: Field, event: Carrier): void {
    const { edits } = this;
    if (!isText(field) || event.texts.get(field)?.text === "" || this.controls.renderedStateOf(field) !== "") return;
    this.messages.emptied(field, event);
    if (field === this.#input.composing) {
      const later = () => this.#keepTypedSince(field, event.at, true);
      // The last `input` of a composition may follow its end.
      field.addEventListener("compositionend", () => setTimeout(later), { once: true });
    } else if (edits.of(field)) {
      this.#keepTypedSince(field, event.at, !event.isMessage);
    }
  }

  #keepTypedSince(field: TextField, time: number, isServerBehind: boolean): void {
    const rest = this.edits.textOf(field).since(time);
    if (rest.text === field.value) return;
    this.edits.show(field, rest);
    if (isServerBehind) {
      // Changes have gone out that still had the sent text.
      this.edits.note(field);
      queueMicrotask(() => this.report(field));
    } else if (!rest.text) {
      this.edits.forget(field);
    }
  }

  /** A checked radio button that an update inserts takes the tick from the others of its group. */
  #keepPickedRadios(event?: Carrier): void {
    for (const field of this.edits.fields) {
      const wasPicked = this.edits.lastStateOf(field) === true && matches(field, "input[type=radio]:not(:checked)");
      if (wasPicked && this.#isUsers(field, event)) this.edits.show(field, true);
    }
  }

  #showRendered(field: Field): void {
    // Text that is no number or date shows, though the value is empty.
    if (field instanceof HTMLInputElement && field.validity.badInput) field.value = "";
    this.edits.forget(field);
    this.edits.show(field, this.controls.renderedStateOf(field));
  }

  /** Editable content has no value to carry, so any event from in or around it is taken to. */
  #editedContentAt(element: Element): Field[] {
    if (element.hasAttribute("live-root")) return [];
    return this.edits.fields.filter(
      (field) => this.#context.marks.of(field).twin && (contains(element, field) || contains(field, element)),
    );
  }
}
