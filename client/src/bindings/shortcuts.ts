// Which keys an element's bindings are for, and whether the browser still acts on the event.

import { isElement, matches } from "../dom/elements";
import { words } from "../dom/text";

/** Whether an element's `live-key` and `live-ignore-typing` let a key through. */
export function wantsKey(element: Element, event: KeyboardEvent): boolean {
  // Autofill raises events without a key, and Enter during composition only picks a candidate.
  if (!event.key || event.isComposing) return false;
  const [target] = event.composedPath();
  const isTyping = isElement(target) && matches(target, ":read-write,select");
  if (isTyping && element.hasAttribute("live-ignore-typing")) return false;

  // A shortcut for "c" must not take Ctrl+C from the browser.
  const isShortcut = matches(element, "[live-prevent],[live-ignore-typing]");
  const keys = words(element.getAttribute("live-key")?.toLowerCase());
  return !keys.length || keys.some((key) => isPressed(key, event, isShortcut));
}

function isPressed(combination: string, event: KeyboardEvent, isShortcut: boolean): boolean {
  const mod = /Mac|iP/.test(navigator.platform) ? "meta+" : "ctrl+";
  const modifiers = combination.replace("mod+", mod).split(/\+(?=.)/);
  const key = modifiers.pop();
  const typed = event.key === " " ? "space" : event.key.toLowerCase();
  if (!modifiers.length && !isShortcut) return key === typed;

  // Shift, Option or a Cyrillic layout makes a key mean something else, so then its place counts.
  const place = modifiers.length && !/^[a-z\d]$/.test(typed) && /^(?:Key|Digit)(.)$/.exec(event.code)?.[1];
  const isByPlace = key !== typed && !!place && key === place.toLowerCase();
  // Whether a sign such as "?" takes Shift depends on the layout.
  const mayNeedShift = key === typed && /^\P{L}$/u.test(typed) && !modifiers.includes("shift");
  const isAsNamed = (name: "alt" | "ctrl" | "meta" | "shift") => event[`${name}Key`] === modifiers.includes(name);
  return (
    (key === typed || isByPlace) &&
    (["alt", "ctrl", "meta"] as const).every(isAsNamed) &&
    (mayNeedShift || isAsNamed("shift"))
  );
}

/** `live-prevent` names types of events. Empty, it is for those that the element's bindings send. */
export function preventIfAsked(element: Element, event: Event): void {
  const types = element.getAttribute("live-prevent");
  if (types === "" || words(types).includes(event.type)) event.preventDefault();
}
