import { words } from "../dom/text";

export const mayMove = (): boolean => !matchMedia("(prefers-reduced-motion: reduce)").matches;

/** The classes that an attribute names. Empty, it names a class like itself. */
export const classesOf = (element: Element, attribute: string): string[] =>
  words(element.getAttribute(attribute) || attribute);

/** The animations and transitions in an element, apart from those that never end. */
export const animationsIn = (element: Element): Animation[] =>
  element.getAnimations({ subtree: true }).filter(({ effect }) => effect?.getComputedTiming().endTime !== Infinity);

export const ended = (animations: Animation[]): Promise<unknown> =>
  Promise.allSettled(animations.map(({ finished }) => finished));
