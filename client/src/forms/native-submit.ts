import { setAttribute } from "../dom/elements";

/** The button that submitted a form. */
export interface Pressed {
  button: Element;
  values: [name: string, value: string][];
}

const OVERRIDES = ["action", "method", "enctype", "target"];

/**
 * Has the browser submit a form as if by that button. Pressing it again would not do: it may be gone or disabled by
 * now, and the page's listeners have seen this submit already.
 */
export function submitNatively(form: HTMLFormElement, pressed?: Pressed): void {
  const own = OVERRIDES.map((name) => [name, form.getAttribute(name)] as const);
  const addValues = ({ formData }: FormDataEvent) => {
    for (const [name, value] of pressed?.values ?? []) formData.append(name, value);
  };
  for (const [name, value] of own) setAttribute(form, name, pressed?.button.getAttribute(`form${name}`) ?? value);
  form.addEventListener("formdata", addValues);

  HTMLFormElement.prototype.submit.call(form);

  form.removeEventListener("formdata", addValues);
  for (const [name, value] of own) setAttribute(form, name, value);
}
