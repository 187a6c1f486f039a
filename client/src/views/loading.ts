import type { PatchObserver } from "../rendering/changes";

interface Wait {
  element: Element;
  className: string;
  disabled: Element[];
}

/** What elements look like while their events await an answer. */
export class Loading implements PatchObserver {
  #waits = new Set<Wait>();
  /** Undoes `live-disable-with`, for each element that has it in effect. */
  #undo = new Map<Element, () => void>();

  /** Adds the class `live-<kind>-loading` and applies `live-disable-with`, until the returned function is called. */
  start(element: Element, kind: string, controls: Element[]): () => void {
    const wait: Wait = { element, className: `live-${kind}-loading`, disabled: [] };
    const focused = document.activeElement as HTMLElement;
    const disable = () => {
      wait.disabled = controls.filter((control) => control.hasAttribute("live-disable-with"));
      this.#disableAll();
    };
    this.#waits.add(wait);
    element.classList.add(wait.className);
    // Disabled during its click, a control would no longer submit, reset or change its form.
    if (kind === "click" && actsOnClick(element)) setTimeout(disable);
    else disable();

    return () => {
      this.#waits.delete(wait);
      if (![...this.#waits].some((other) => other.element === element && other.className === wait.className)) {
        element.classList.remove(wait.className);
        if (!element.getAttribute("class")) element.removeAttribute("class");
      }
      this.#enableAll();
      this.#disableAll();
      // A disabled button loses the focus.
      if (wait.disabled.includes(focused) && document.activeElement === document.body) {
        focused.focus({ preventScroll: true });
      }
    };
  }

  /** A patch meets the page as the server rendered it. */
  starting(): void {
    this.#enableAll();
  }

  patched(): void {
    this.#disableAll();
  }

  #disableAll(): void {
    for (const { disabled } of this.#waits) {
      for (const control of disabled) if (!this.#undo.has(control)) this.#undo.set(control, disable(control));
    }
  }

  #enableAll(): void {
    for (const undo of this.#undo.values()) undo();
    this.#undo.clear();
  }
}

function actsOnClick(element: Element): boolean {
  const { form, type } = element as HTMLButtonElement;
  return (!!form && type !== "button") || element.hasAttribute("popovertarget") || element.hasAttribute("commandfor");
}

/** Returns what undoes it. */
function disable(control: Element): () => void {
  const text = control.getAttribute("live-disable-with");
  const wasDisabled = control.hasAttribute("disabled");
  const restoreLabel = text ? relabel(control, text) : undefined;
  control.toggleAttribute("disabled", true);
  return () => {
    control.toggleAttribute("disabled", wasDisabled);
    restoreLabel?.();
  };
}

function relabel(control: Element, text: string): () => void {
  if (control instanceof HTMLInputElement) {
    const { value } = control;
    control.value = text;
    return () => (control.value = value);
  }
  const children = [...control.childNodes];
  control.replaceChildren(text);
  return () => control.replaceChildren(...children);
}
