export const listen = <K extends keyof WindowEventMap>(type: K, listener: (event: WindowEventMap[K]) => void): void =>
  addEventListener(type, listener);

/** Listens on the way down, so also to events that don't bubble or that a script stops. */
export const capture = <K extends keyof WindowEventMap>(type: K, listener: (event: WindowEventMap[K]) => void): void =>
  addEventListener(type, listener, true);

/** Raises the DOM event `live:<name>`. Returns false if a listener cancelled it. */
export const raise = (target: EventTarget, name: string, detail?: unknown): boolean =>
  target.dispatchEvent(new CustomEvent(`live:${name}`, { detail, bubbles: true, cancelable: true, composed: true }));

/** For an event that has just been captured: runs `action` after the page's own listeners, even if one stops it. */
export function afterListeners(event: Event, action: () => void): void {
  const lastStop = event.bubbles ? window : (event.target as EventTarget);
  const run = (arrived: Event) => {
    if (arrived !== event) return;
    clearTimeout(timer);
    lastStop.removeEventListener(event.type, run);
    action();
  };
  const timer = setTimeout(run, 0, event);
  lastStop.addEventListener(event.type, run);
}
