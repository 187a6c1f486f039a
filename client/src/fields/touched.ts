import { type Field, nameOf } from "./controls";

/** Which fields of each form the user has changed or left, and so may be shown errors for. */
export class Touched {
  readonly listeners: ((form: Element) => void)[] = [];

  #names = new WeakMap<Element, string[]>();

  namesIn(form: Element): string[] {
    return this.#names.get(form) ?? [];
  }

  add(form: Element, fields: Field[]): void {
    this.#set(form, [...new Set([...this.namesIn(form), ...fields.map(nameOf).filter(Boolean)])]);
  }

  remove(form: Element, field: Field): void {
    this.#set(
      form,
      this.namesIn(form).filter((name) => name !== nameOf(field)),
    );
  }

  clear(form: Element): void {
    this.#set(form, []);
  }

  #set(form: Element, names: string[]): void {
    if (names.length === this.namesIn(form).length) return;
    this.#names.set(form, names);
    for (const listener of this.listeners) listener(form);
  }
}
