import { closest, findAll, parentOf } from "../dom/elements";
import { type Field, formOf, hasValue, nameOf } from "../fields/controls";
import { type Cause, isDeliberate } from "../rendering/changes";
import type { Marks } from "../rendering/marks";
import type { Page } from "../views/page";

/** A `Form<T>` that has been given a model. */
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
}

/** The commands by which the server starts a form anew. */
export function bindFormCommands({ commands, context, fields }: Pick<Page, "commands" | "context" | "fields">): void {
  commands.set("reset", ({ event }) => ({ during: () => event && fields.reset(event) }));
  commands.set("model", ({ view, event }, model: Model) => ({
    during() {
      // The same model once more drops a draft only when the user has asked for that, as by a "Revert" button.
      if (!model.same || isDeliberate(event))
        fields.replaceModel(fieldsFor(model, view.root, context.marks, event), event);
    },
  }));
}

/** The page's markup is the app's own, so the form's fields are known only by their names, and by their ids if any. */
function fieldsFor({ owner, id, others, members }: Model, root: Element, marks: Marks, event?: Cause): Field[] {
  const partsOf = (field: Field) =>
    nameOf(field)
      .toLowerCase()
      .match(/[^.[\]]+/g) ?? [];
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
