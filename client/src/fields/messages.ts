// What an edit means can depend on an answer that is still out. A message box is emptied when its message is answered,
// and what has been typed into it by then is the start of the next message. A click or link may give the form another
// model. So an event with such an edit waits for that answer, and is then amended or withdrawn.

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
  /** Its fields have come to stand for something else before it could leave. */
  isWithdrawn?: boolean;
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

  mustWait({ at, kind, texts }: Carrier): boolean {
    const continues = ([field, sent]: [Field, TypedText]) => sent.text && texts.has(field) && texts.get(field) !== sent;
    const fillsForm = kind === "change" || kind === "submit";
    return [...this.#underWay].some((earlier) =>
      earlier.isMessage
        ? [...earlier.texts].some(continues)
        : fillsForm && at > earlier.at && (earlier.kind === "click" || earlier.kind === "navigate"),
    );
  }

  /** Withdraws the waiting events that carry any of these fields. Returns one that a change has taken along already. */
  withdraw(fields: Field[]): Field | undefined {
    const carried = (carrier: Carrier) => carrier.fields.find((field) => fields.includes(field));
    for (const carrier of this.#waiting) carrier.isWithdrawn ||= !!carried(carrier);
    return (
      [...this.#underWay].map((carrier) => carrier.kind === "change" && carried(carrier)).find(Boolean) || undefined
    );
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
