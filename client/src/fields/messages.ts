// A message box is emptied when its message is answered. Whatever the user has typed into it by then is the start of
// the next message, so events that carry that text wait for the answer, and then leave the sent part out.

import type { Cause } from "../rendering/changes";
import type { Field } from "./controls";
import { type Payload, replaceText } from "./payload";
import type { TypedText } from "./typed-text";

/** An event, with what it has taken from the page's fields. */
export interface Carrier extends Cause {
  /** The time of the last edit before it. */
  at: number;
  payload: unknown;
  fields: Field[];
  texts: Map<Field, TypedText>;
  /** It is a submit or a particular key, which may well be answered by emptying its fields. */
  isMessage: boolean;
}

export class Messages {
  #waiting = new Set<Carrier>();
  #underWay = new Set<Carrier>();

  /** The events that have not been answered, whether they have left or not. */
  get unanswered(): Carrier[] {
    return [...this.#underWay, ...this.#waiting];
  }

  raised(carrier: Carrier): void {
    this.#waiting.add(carrier);
  }

  /** Whether the event has text that was typed after a message whose answer is still out. */
  mustWait({ texts }: Carrier): boolean {
    const continues = ([field, sent]: [Field, TypedText]) => sent.text && texts.has(field) && texts.get(field) !== sent;
    return [...this.#underWay].some((earlier) => earlier.isMessage && [...earlier.texts].some(continues));
  }

  left(carrier: Carrier): void {
    this.#waiting.delete(carrier);
    this.#underWay.add(carrier);
  }

  answered(carrier: Carrier): void {
    this.#waiting.delete(carrier);
    this.#underWay.delete(carrier);
  }

  /** The answer to `message` has emptied the field, so the events that wait lose the text that it sent. */
  emptied(field: Field, message: Carrier): void {
    for (const { texts, payload, element } of this.#waiting) {
      const typed = texts.get(field);
      if (!typed) continue;
      const rest = typed.since(message.at);
      texts.set(field, rest);
      replaceText(payload as Payload, field, typed.text, rest.text, element instanceof HTMLFormElement);
    }
  }
}
