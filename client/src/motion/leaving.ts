// An element is removed at once, so that patches, hooks and forms find the page as the server rendered it. What the
// user sees leave is an inert copy, which steps out of the page for the length of each update.

import { findWithin, matches } from "../dom/elements";
import type { PatchObserver } from "../rendering/changes";
import { animationsIn, classesOf, ended, mayMove } from "./animations";

interface Place {
  parent: ParentNode;
  previous: ChildNode | null;
  /** For when `previous`, which may be a row's white space, has gone too. */
  previousElement: Element | null;
}

interface Ghost {
  copy: Element;
  classes: string[];
  place: Place;
  began: number;
  animations?: Animation[];
}

/** `live-leave`: an element that an update removes is shown with these classes until their animations end. */
export class Leaving implements PatchObserver {
  /** Those that share a place are in the order in which they stand. */
  #ghosts: Ghost[] = [];

  starting(): void {
    this.#ghosts = this.#ghosts.filter(({ copy }) => copy.isConnected);
    for (const ghost of this.#ghosts) {
      ghost.place = placeOf(ghost.copy);
      Element.prototype.remove.call(ghost.copy);
    }
  }

  removing(element: Element): void {
    if (!element.isConnected) return;
    const place = placeOf(element);
    const followers = this.#ghosts.filter((ghost) => ghost.place.previousElement === element);
    if (matches(element, "[live-leave]") && mayMove()) {
      const classes = classesOf(element, "live-leave");
      this.#ghosts.push({ copy: copyOf(element), classes, place, began: performance.now() });
    }
    if (!followers.length) return;
    for (const follower of followers) follower.place = place;
    this.#ghosts = [...this.#ghosts.filter((ghost) => !followers.includes(ghost)), ...followers];
  }

  applied(): void {
    // An element that is back takes over from its copy.
    const isBack = (copy: Element) => !!document.getElementById(copy.getAttribute("id") ?? "");
    const ghosts = this.#ghosts.filter(({ copy, place }) => place.parent.isConnected && !isBack(copy));
    this.#ghosts = ghosts;

    for (const { copy, classes, place } of ghosts.toReversed()) {
      const { parent, previous, previousElement } = place;
      const anchor = [previous, previousElement].find((node) => node?.parentNode === parent);
      copy.classList.remove(...classes);
      parent.insertBefore(copy, anchor ? anchor.nextSibling : parent.firstChild);
      if (matches(copy, "dialog[popover][open]")) (copy as HTMLElement).showPopover();
    }
    // Looking also works the styles out, which a transition needs to start from.
    const standing = new Set(ghosts.flatMap(({ copy }) => animationsIn(copy)));
    for (const animation of standing) animation.finish();
    for (const { copy, classes } of ghosts) copy.classList.add(...classes);
    for (const ghost of ghosts) this.#play(ghost);
  }

  async #play(ghost: Ghost): Promise<void> {
    const animations = animationsIn(ghost.copy);
    // Out of the page, the copy has lost its animations. The new ones go on where those were.
    if (ghost.animations) for (const animation of animations) animation.currentTime = performance.now() - ghost.began;
    ghost.animations = animations;
    await ended(animations);
    if (ghost.animations === animations) Element.prototype.remove.call(ghost.copy);
  }
}

const placeOf = (element: Element): Place => ({
  parent: element.parentNode as ParentNode,
  previous: element.previousSibling,
  previousElement: element.previousElementSibling,
});

/** A copy that only shows: it has no bindings, belongs to no form, and starts nothing. */
function copyOf(element: Element): Element {
  const copy = element.cloneNode(true) as Element;
  for (const part of findWithin("*", copy)) {
    for (const name of part.getAttributeNames()) {
      if (/^(live-|name$|autoplay$|autofocus$)/.test(name)) part.removeAttribute(name);
    }
    if (matches(part, "input,textarea,select,button")) part.setAttribute("form", "");
    if (matches(part, "iframe")) for (const name of ["src", "srcdoc"]) part.removeAttribute(name);
  }
  copy.setAttribute("inert", "");
  // A popover stands above the page as a modal does, and leaves it usable.
  if (matches(element, ":modal")) copy.setAttribute("popover", "manual");
  return copy;
}
