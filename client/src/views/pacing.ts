import { isClick } from "../rendering/changes";

interface Paced {
  kind: string;
  source: Element;
  /** Sends the event that is being held back, if any. */
  send?: () => void;
  timer?: number;
}

const DEFAULT_MILLISECONDS = 300;

/** `live-debounce` and `live-throttle`. */
export class Pacing {
  #paced = new Set<Paced>();

  /**
   * Calls `send` now or later, as the attributes of `source` say, or else those of the element with the binding.
   * Returns false if the event is dropped.
   */
  pace(kind: string, element: Element, source: Element, send: () => void): boolean {
    const holder = source.hasAttribute("live-debounce") || source.hasAttribute("live-throttle") ? source : element;
    const debounce = holder.getAttribute("live-debounce");
    const throttle = holder.getAttribute("live-throttle");
    const isChange = kind === "change" || kind === "input";
    const running = [...this.#paced].find((entry) => entry.kind === kind && entry.source === source);
    const entry: Paced = running ?? { kind, source };
    const wait = (milliseconds: string, then: () => void) => {
      clearTimeout(entry.timer);
      entry.timer = setTimeout(then, milliseconds ? Number(milliseconds) : DEFAULT_MILLISECONDS);
    };

    if (debounce !== null && (debounce !== "blur" || (isChange && source === document.activeElement))) {
      entry.send = send;
      this.#paced.add(entry);
      if (debounce !== "blur") wait(debounce, () => this.#release(entry));
    } else if (throttle === null) {
      send();
    } else if (running) {
      // A click or key too many is dropped, but the last value of a field or the last place of a pointer must arrive.
      if (isClick(kind) || /^(click|key|visible)/.test(kind)) return false;
      entry.send = send;
    } else {
      this.#paced.add(entry);
      wait(throttle, () => {
        this.#paced.delete(entry);
        if (entry.send && source.isConnected) this.pace(kind, element, source, entry.send);
      });
      send();
    }
    return true;
  }

  /** Sends at once what is being held back, for one element or for all, so that it precedes the next event. */
  flush(source?: EventTarget | null): void {
    for (const entry of this.#paced) if (entry.send && (!source || entry.source === source)) this.#release(entry);
  }

  /** Drops what is being held back for an element. */
  cancel(source: Element): void {
    for (const entry of this.#paced) if (entry.source === source) entry.send = undefined;
  }

  #release(entry: Paced): void {
    clearTimeout(entry.timer);
    this.#paced.delete(entry);
    // What was removed meanwhile belongs to a component or page that is gone.
    if (entry.source.isConnected) entry.send?.();
  }
}
