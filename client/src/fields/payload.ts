import { isCheckable, matches } from "../dom/elements";
import { type Field, isCustom, nameOf, stateOf } from "./controls";

export type Payload = Record<string, string | string[]>;

const VALUE_PREFIX = "live-value-";

/** The element's `live-value-*` attributes. The object has no prototype, since a field can have any name. */
export function valuesOf(element: Element): Payload {
  const payload: Payload = Object.create(null);
  for (const name of element.getAttributeNames()) {
    if (name.startsWith(VALUE_PREFIX)) payload[name.slice(VALUE_PREFIX.length)] = element.getAttribute(name) as string;
  }
  return payload;
}

/** The `live-value-*` of `element`, and the value of `source` if it has one, both as `value` and by its name. */
export function payloadOf(element: Element, source: Element = element): Payload {
  const payload = valuesOf(element);
  const value = submittedValueOf(source);
  if (value === undefined) return payload;
  payload.value ??= value;
  if (nameOf(source)) payload[nameOf(source)] ??= value;
  return payload;
}

function submittedValueOf(element: Element): string | string[] | undefined {
  if (element instanceof HTMLButtonElement) return element.value || undefined;
  if (isCheckable(element)) return element.checked ? element.value : undefined;
  if (matches(element, "select[multiple]")) return stateOf(element as Field) as string[];
  if (matches(element, "input,textarea,select")) return (element as HTMLInputElement).value;
  if (!isCustom(element)) return undefined;
  const state = stateOf(element);
  if (typeof state !== "boolean") return state;
  return state ? (element.getAttribute("value") ?? "on") : undefined;
}

const withFormLineBreaks = (text: string): string => text.replace(/\r\n?|\n/g, "\r\n");

/** What the browser's own submit would carry, apart from files, over the form's `live-value-*`. */
export function formPayload(form: HTMLFormElement, submitter?: HTMLElement | null): Payload {
  const fields: Payload = Object.create(null);
  for (const [name, entry] of new FormData(form, submitter)) {
    if (typeof entry !== "string") continue;
    const value = withFormLineBreaks(entry);
    const earlier = fields[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else fields[name] = earlier === undefined ? value : [earlier, value];
  }
  return Object.assign(valuesOf(form), fields);
}

/** The fields whose text, such as `1.500`, a user might have meant as thousands, had they typed it themselves. */
export function invariantNames(fields: Field[]): string[] | undefined {
  const isWrittenByBrowser = (field: Field) =>
    matches(field, "select,[type=number],[type=range],[type=hidden],[type=radio],[type=checkbox]");
  const found = fields.filter(
    (field) => isWrittenByBrowser(field) && /\.\d{3}$/.test((field as HTMLInputElement).value),
  );
  return found.length ? found.map(nameOf) : undefined;
}

/** Puts other text in the place of a field's, in a form's payload or in the field's own. */
export function replaceText(payload: Payload, field: Field, from: string, to: string, isForm: boolean): void {
  const [old, text] = isForm ? [withFormLineBreaks(from), withFormLineBreaks(to)] : [from, to];
  for (const name of new Set(isForm ? [nameOf(field)] : [nameOf(field), "value"])) {
    const value = payload[name];
    if (value === old) payload[name] = text;
    else if (Array.isArray(value) && value.includes(old)) value[value.indexOf(old)] = text;
  }
}
