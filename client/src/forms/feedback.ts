import { closest, findAll } from "../dom/elements";
import { listen } from "../dom/events";
import { fieldAt, fieldsOf, formOf, nameOf } from "../fields/controls";
import type { Page } from "../views/page";

const FEEDBACK = "[live-feedback-for]";

/** `live-feedback-for` hides a field's errors until the user has changed or left it. */
export function bindFeedback({ context, fields }: Pick<Page, "context" | "fields">): void {
  const show = (element: Element) => {
    const form = closest(element, "form");
    const target = element.getAttribute("live-feedback-for");
    const subjects = form ? fieldsOf(form).filter((field) => nameOf(field) === target || field.id === target) : [];
    const isTouched = form && subjects.some((field) => fields.touched.namesIn(form).includes(nameOf(field)));
    element.classList.toggle("live-no-feedback", !isTouched);
  };
  context.changes.observe({ selector: FEEDBACK, found: show });
  fields.touched.listeners.push((form) => findAll(FEEDBACK, form).forEach(show));

  listen("focusout", ({ target }) => {
    const field = fieldAt(target);
    const form = field && formOf(field);
    if (form && !context.changes.isPatching) fields.touched.add(form, [field]);
  });
}
