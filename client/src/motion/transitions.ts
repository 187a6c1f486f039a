import { enclosing } from "../dom/elements";
import type { Deferral } from "../views/view";
import { mayMove } from "./animations";

/** `live-transition`: the browser takes a picture of the old page before a navigation changes it. */
export const deferForTransition: Deferral = ({ view, update, event }, apply) => {
  const [, , , isAnotherView] = update.c?.find(([name]) => name === "url") ?? [];
  if (isAnotherView === undefined || view.state !== "joined") return false;
  if (!document.startViewTransition || document.hidden || !mayMove()) return false;
  const cause = event?.element.isConnected ? event.element : view.root;
  // A change of parameters may come with each key, so it takes an attribute on the very link.
  const isWanted = isAnotherView ? enclosing(cause, "[live-transition]") : cause.hasAttribute("live-transition");
  if (!isWanted) return false;
  // The browser skips a transition that it can't show, and still calls `apply`.
  document.startViewTransition(apply).ready.catch(() => {});
  return true;
};
