// Reads and sets every kind of field alike: native controls, custom elements and editable content.

import { saveCaret, saveSelection } from "../dom/caret";
import { closest, findAll, isCheckable, isElement, matches } from "../dom/elements";
import { EDITABLE, type RenderContext } from "../rendering/context";
import { morphRange } from "../rendering/morph";

export type Field = HTMLElement;
export type TextField = HTMLInputElement | HTMLTextAreaElement;

/** Text, whether a box is ticked, or the values that are picked. */
export type FieldState = string | boolean | string[];

interface CustomField extends HTMLElement {
  value?: unknown;
  checked?: unknown;
}

export const NATIVE_FIELDS = "input:not([type=file]),textarea,select";

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export const isNative = (element: Element): boolean => matches(element, NATIVE_FIELDS);

export const isText = (field: Element): field is TextField =>
  isNative(field) && !isCheckable(field) && !(field instanceof HTMLSelectElement);

export const isCustom = (element: Element): element is CustomField =>
  element.localName.includes("-") && ("formAssociated" in element.constructor || "value" in element);

/** Whether the element has a value that an event can carry. Editable content has none. */
export const hasValue = (element: Element): boolean => isNative(element) || isCustom(element);

export const nameOf = (field: Element): string => field.getAttribute("name") ?? "";

/** The field that an event's target is, or is part of. */
export function fieldAt(target: unknown): Field | null {
  if (!isElement(target)) return null;
  return closest(target, NATIVE_FIELDS) ?? (isCustom(target) ? target : closest(target, EDITABLE));
}

export function formOf(field: Element): HTMLFormElement | null {
  if (!isCustom(field)) return (field as HTMLInputElement).form ?? null;
  // A custom element need not tell its form.
  const id = field.getAttribute("form");
  return closest<HTMLFormElement>(id === null ? field : document.getElementById(id), "form");
}

/** All of a form's controls, buttons included, wherever they stand. */
export const controlsOf = (form: Element): HTMLElement[] => [
  ...(Reflect.get(HTMLFormElement.prototype, "elements", form) as Iterable<HTMLElement>),
];

export const fieldsOf = (form: Element): Field[] => controlsOf(form).filter(hasValue);

/** Radio buttons change as a group. Any other field is a group of its own. */
export function groupOf(field: Field): Field[] {
  const name = nameOf(field);
  if (!name || !field.isConnected || !matches(field, "input[type=radio]")) return [field];
  const radios = findAll(`input[type=radio][name="${CSS.escape(name)}"]`, field.getRootNode() as ParentNode);
  return radios.filter((radio) => formOf(radio) === formOf(field));
}

export function stateOf(field: Field): FieldState {
  if (field instanceof HTMLSelectElement) return [...field.selectedOptions].map((option) => option.value);
  if (isCheckable(field)) return field.checked;
  if (isText(field)) return field.value;
  if (!isCustom(field)) return field.innerHTML;
  if (typeof field.checked === "boolean") return field.checked;
  if (typeof field.value === "string" || typeof field.value === "number") return `${field.value}`;
  const form = formOf(field);
  return form ? new FormData(form).getAll(nameOf(field)).map(String) : [];
}

/** A select may have lost the options that were picked. */
export function canShow(field: Field, state: FieldState): boolean {
  if (typeof state !== typeof stateOf(field)) return false;
  if (!(field instanceof HTMLSelectElement) || !Array.isArray(state)) return true;
  return !state.length || [...field.options].some((option) => state.includes(option.value));
}

/** The side of a field that needs to know what the server has rendered. */
export class Controls {
  #context: RenderContext;

  constructor(context: RenderContext) {
    this.#context = context;
  }

  /** The state that a fresh page would show. */
  renderedStateOf(field: Field): FieldState {
    const rendered = (name: string) => this.#context.attributes.rendered(field, name);
    // A script that sets a hidden field's value sets its attribute.
    if (matches(field, "input[type=hidden]")) return rendered("value") ?? "";
    if (isNative(field)) return stateOf(resetCopyOf(field));
    if (!isCustom(field)) return this.#renderedContentOf(field);
    const state = stateOf(field);
    if (Array.isArray(state)) return [];
    return typeof state === "boolean" ? rendered("checked") !== null : (rendered("value") ?? "");
  }

  /** Differs between two renders in which the server says different things about the field's state. */
  statementOn(field: Field): FieldState {
    // Which option comes first is no statement.
    if (field instanceof HTMLSelectElement) {
      return [...field.options].filter((option) => option.defaultSelected).map((option) => option.value);
    }
    return this.#context.marks.of(field).twin?.innerHTML ?? this.renderedStateOf(field);
  }

  /** Whether the server renders a state for the field, as opposed to leaving it to the user. */
  isControlled(field: Field): boolean {
    const { marks } = this.#context;
    if (field.hasAttribute("value") && typeof stateOf(field) === "string") return true;
    return [...groupOf(field), ...findAll("option", field)].some((element) => marks.of(element).isControlled);
  }

  show(field: Field, state: FieldState): void {
    if (isSame(stateOf(field), state)) return;
    if (field instanceof HTMLSelectElement) pick(field, state as string[]);
    else if (typeof state === "boolean") (field as HTMLInputElement).checked = state;
    else if (Array.isArray(state)) return;
    else if (isText(field)) replaceText(field, state);
    else if (isCustom(field)) field.value = state;
    else this.#replaceContent(field, state);
  }

  #renderedContentOf(editable: Field): string {
    const twin = this.#context.twinOf(editable);
    // Plain text that comes back as it was typed must leave the lines and spaces that the browser has made of it.
    const plain = (text: string) => text.replaceAll("\u00a0", " ");
    // biome-ignore lint/performance/useDomNodeTextContent: a script may have read either
    const readings = [editable.textContent, editable.innerText];
    const isEcho =
      !twin.children.length && !!twin.textContent && readings.some((text) => plain(text) === plain(twin.textContent));
    return isEcho ? editable.innerHTML : twin.innerHTML;
  }

  #replaceContent(editable: Field, markup: string): void {
    const restoreSelection = saveSelection(editable);
    morphRange(this.#context, { parent: editable }, [...this.#context.parser.parse(markup, editable).childNodes]);
    restoreSelection();
  }
}

/** The browser knows every rule of a reset, such as a range's default. */
function resetCopyOf(field: Field): Field {
  const form = document.createElement("form");
  const copy = form.appendChild(field.cloneNode(true) as Field);
  copy.removeAttribute("form");
  HTMLFormElement.prototype.reset.call(form);
  return copy;
}

function pick(select: HTMLSelectElement, values: string[]): void {
  const options = [...select.options];
  if (select.multiple) for (const option of options) option.selected = values.includes(option.value);
  else select.selectedIndex = options.findIndex((option) => values.includes(option.value));
}

function replaceText(field: TextField, text: string): void {
  const wasAtEnd = field.selectionStart === field.value.length;
  const restoreCaret = saveCaret(field);
  field.value = text;
  if (field === document.activeElement && !wasAtEnd) restoreCaret();
}
