import {
  type Controls,
  type Field,
  type FieldState,
  groupOf,
  isSame,
  isText,
  stateOf,
  type TextField,
} from "./controls";
import { type Selected, TypedText } from "./typed-text";

/** What the user has done to a field since it was last submitted, reset or given a new value by the server. */
export interface Edit {
  /** When it last changed. */
  at: number;
  /** When the latest answered event that carried it was raised. */
  seen: number;
  /** What the server rendered before the first change. */
  base: FieldState;
  /** Its own event has been answered, so it is to show the server's state as soon as no other event carries it. */
  isDecided?: boolean;
}

/** The record of the user's edits. Time here is a count of them. */
export class Edits {
  now = 0;

  #controls: Controls;
  #edits = new Map<Field, Edit>();
  /** What each field showed when it was last edited or set. */
  #states = new WeakMap<Field, FieldState>();
  #texts = new WeakMap<Field, TypedText>();

  constructor(controls: Controls) {
    this.#controls = controls;
  }

  get fields(): Field[] {
    return [...this.#edits.keys()];
  }

  of(field: Field): Edit | undefined {
    return this.#edits.get(field);
  }

  isUnanswered(field: Field): boolean {
    const edit = this.of(field);
    return !!edit && edit.at > edit.seen;
  }

  isEditedSince(field: Field, time: number): boolean {
    return (this.of(field)?.at ?? 0) > time;
  }

  /** Whether the field shows something that has not been noted. */
  hasNews(field: Field): boolean {
    return !isSame(this.lastStateOf(field), stateOf(field));
  }

  lastStateOf(field: Field): FieldState | undefined {
    return this.#states.get(field);
  }

  /** Notes that the field has just changed. New text counts as typed now, or else at `typedAt`. */
  note(field: Field, selected?: Selected, typedAt?: number): void {
    this.now++;
    for (const member of groupOf(field)) {
      const { seen = 0, base = this.#controls.renderedStateOf(member) } = this.of(member) ?? {};
      this.#edits.set(member, { at: this.now, seen, base });
      this.#states.set(member, stateOf(member));
    }
    if (isText(field))
      this.#texts.set(field, this.#lastTextOf(field).edited(field.value, typedAt ?? this.now, selected));
  }

  /** The server has lost what it had seen of the field. Events that wait to go still carry its latest edit. */
  reopen(field: Field): void {
    if (!this.of(field)) this.note(field);
    for (const edit of groupOf(field).map((member) => this.of(member))) if (edit) edit.seen = 0;
  }

  textOf(field: TextField): TypedText {
    const text = this.#lastTextOf(field).edited(field.value, this.now);
    this.#texts.set(field, text);
    return text;
  }

  /** Sets a field, which is no edit. */
  show(field: Field, state: FieldState | TypedText): void {
    this.#controls.show(field, state instanceof TypedText ? state.text : state);
    if (state instanceof TypedText) this.#texts.set(field, state);
    this.#states.set(field, stateOf(field));
  }

  forget(field: Field): void {
    this.#edits.delete(field);
    this.#texts.delete(field);
  }

  forgetRemoved(): void {
    for (const field of this.#edits.keys()) if (!field.isConnected) this.forget(field);
  }

  #lastTextOf(field: TextField): TypedText {
    return this.#texts.get(field) ?? new TypedText(field.defaultValue);
  }
}
