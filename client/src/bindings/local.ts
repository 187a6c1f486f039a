// What a click can do with no round trip. Each attribute holds a selector; an empty one means the element itself.

import { closest, findAll } from "../dom/elements";
import { listen } from "../dom/events";

function show(element: HTMLElement, shown: boolean): boolean {
  if (!(element instanceof HTMLDialogElement)) element.toggleAttribute("hidden", !shown);
  else if (!shown) element.close();
  else if (!element.open) element.showModal();
  return shown;
}

const isHidden = (element: HTMLElement): boolean =>
  element instanceof HTMLDialogElement ? !element.open : element.hasAttribute("hidden");

/** In the order that they run. A boolean result is whether the target is now expanded. */
const COMMANDS: Record<string, (target: HTMLElement, className: string) => unknown> = {
  "live-hide": (target) => show(target, false),
  "live-show": (target) => show(target, true),
  "live-toggle": (target) => show(target, isHidden(target)),
  "live-toggle-class": (target, className) => target.classList.toggle(className),
  "live-set-focus": (target) => target.focus(),
};

export function bindLocalCommands(): void {
  listen("click", (event) => {
    const element = closest(event.target, `[${Object.keys(COMMANDS).join("],[")}]`);
    if (!element) return;
    for (const [name, run] of Object.entries(COMMANDS)) {
      const value = element.getAttribute(name)?.trim();
      if (value === undefined) continue;
      const className = name === "live-toggle-class" ? (value.split(" ")[0] as string) : "";
      const selector = value.slice(className.length);
      for (const target of selector ? findAll(selector) : [element]) {
        const expanded = run(target, className);
        if (expanded !== undefined && element.ariaExpanded) element.ariaExpanded = `${expanded}`;
      }
    }
  });
}
