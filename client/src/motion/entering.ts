import { rootOf } from "../dom/elements";
import type { Page } from "../views/page";
import { animationsIn, classesOf, ended, mayMove } from "./animations";

/** `live-enter`: an element that an update adds has these classes until its animations end. */
export function animateEntering({ context, views }: Pick<Page, "context" | "views">): void {
  context.changes.observe({
    selector: "[live-enter]",
    async found(element, isNew) {
      // What a view has when it joins was there all along, as far as the user can tell.
      if (!isNew || views.get(rootOf(element) as Element)?.state !== "joined" || !mayMove()) return;
      const classes = classesOf(element, "live-enter").filter((name) => !element.classList.contains(name));
      element.classList.add(...classes);
      // Styles are worked out once, when all new elements have their classes.
      await Promise.resolve();
      await ended(animationsIn(element));
      element.classList.remove(...classes);
    },
  });
}
