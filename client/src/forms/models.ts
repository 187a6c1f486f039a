import { closest, findAll, parentOf } from "../dom/elements";
import { controlsOf, type Field, formOf, hasValue, nameOf } from "../fields/controls";
import { type Cause, isDeliberate } from "../rendering/changes";
import type { Marks } from "../rendering/marks";
import type { Page } from "../views/page";

/** A `Form<T>` that a command is about. */
interface Model {
  /** The view or component that renders it. */
  owner: number;
  /** What the ids of its fields start with. */
  id: string;
  /** The same for the owner's other forms. */
  others: string[];
  /** The names of its members, in lower case and without `_`. */
  members: string[];
  /** The model is the one that it had before. */
  same?: boolean;
  /** The fields that a command is about, such as `lines.0.price`. A group's name stands for all within it. */
  fields?: string[];
}

/** The commands by which the server drives a form. */
export function bindFormCommands({ commands, context, fields }: Pick<Page, "commands" | "context" | "fields">): void {
  commands.set("reset", ({ event }) => ({ during: () => event && fields.reset(event) }));
  commands.set("model", ({ view, event }, model: Model) => ({
    during() {
      // The same model once more drops a draft only when the user has asked for that, as by a "Revert" button.
      if (!model.same || isDeliberate(event))
        fields.replaceModel(fieldsFor(model, view.root, context.marks, event), event);
    },
  }));
  commands.set("set", ({ view, event }, model: Model) => ({
    during() {
      const named = fieldsFor(model, view.root, context.marks, event).filter((field) => isNamedIn(model, field));
      fields.overrule(named, event);
    },
  }));
  commands.set("invalid", ({ event }, model: Model) => ({
    after() {
      // A user who has typed on since the submit keeps their place.
      if (event?.kind !== "submit" || fields.edits.now > event.at) return;
      for (const control of controlsOf(event.element).filter((control) => isNamedIn(model, control))) {
        control.focus();
        if (control.matches(":focus")) return;
      }
    },
  }));
}

const partsOf = (field: Field): string[] =>
  nameOf(field)
    .toLowerCase()
    .match(/[^.[\]]+/g) ?? [];

function isNamedIn({ members, fields = [] }: Model, field: Field): boolean {
  const parts = partsOf(field).map((part) => part.replace(/[-_]/g, ""));
  // The first part may be the name of the handler's parameter.
  const path = parts.slice(members.includes(parts[0] ?? "") ? 0 : 1).join(".");
  return fields.some((name) => `${path}.`.startsWith(`${name}.`));
}

/** The page's markup is the app's own, so the form's fields are known only by their names, and by their ids if any. */
function fieldsFor({ owner, id, others, members }: Model, root: Element, marks: Marks, event?: Cause): Field[] {
  const isOf = (form: string, field: Field) =>
    closest(field, "[id]")?.getAttribute("id") === [form, ...partsOf(field)].join("-");
  const isWithinOwner = (element: Element | null): boolean =>
    !!element && (marks.of(element).owner === owner || isWithinOwner(parentOf(element)));
  // A member's name may follow that of the handler's parameter.
  const isMember = (field: Field) => partsOf(field).some((part) => members.includes(part.replace(/[-_]/g, "")));

  let found = findAll("[name]", root).filter(
    (field) =>
      hasValue(field) && isMember(field) && isWithinOwner(field) && !others.some((other) => isOf(other, field)),
  );
  // Other fields may have the same names. Each of these signs narrows the choice, if it shows at all.
  for (const isLikelier of [
    (field: Field) => isOf(id, field),
    (field: Field) => marks.ownerOf(field) === owner,
    (field: Field) => !!formOf(field),
    (field: Field) => formOf(field) === closest(event?.element, "form"),
  ]) {
    const forms = found.filter(isLikelier).map(formOf);
    if (forms.length) found = found.filter((field) => forms.includes(formOf(field)));
  }
  return found;
}
