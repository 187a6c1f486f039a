import { TandemError } from "../connection/protocol";
import { closest, findWithin, rootOf } from "../dom/elements";
import { listen, raise } from "../dom/events";
import type { PatchObserver } from "../rendering/changes";
import type { Page } from "../views/page";
import type { Sender } from "../views/sender";
import type { Callback, Hook, HookScope } from "./hook";

interface Mounted {
  name: string;
  scope: Hook;
  ending: AbortController;
  /** It has had its `beforeDestroy`. */
  isLeaving?: boolean;
}

const HOOKED = "[live-hook]";

/** Runs the hooks of elements with `live-hook`, and raises the events that the server pushes to them. */
export class Hooks implements PatchObserver {
  readonly selector = HOOKED;

  #sender: Sender;
  #options: { hooks?: Record<string, Hook> };
  #mounted = new Map<Element, Mounted>();
  #updating = new Set<Mounted>();
  /** Elements whose hook is not defined yet. The script that defines it may still be loading. */
  #undefinedYet = new Set<HTMLElement>();

  constructor(page: Pick<Page, "context" | "sender" | "commands">, options: { hooks?: Record<string, Hook> }) {
    this.#sender = page.sender;
    this.#options = options;
    page.context.changes.observe(this);
    page.commands.set("event", ({ view }, name, payload) => ({
      after: () => this.#afterMounting(() => raise(view.root, `event:${name}`, payload)),
    }));
    document.addEventListener("DOMContentLoaded", () => this.mountNewlyDefined());
    listen("load", () => this.mountNewlyDefined());
  }

  tell(callback: Callback): void {
    for (const hook of this.#mounted.values()) call(hook, callback);
  }

  mountNewlyDefined(): void {
    for (const element of [...this.#undefinedYet]) this.found(element);
  }

  changing(changed: Element): void {
    if (!this.#mounted.size) return;
    for (let element = closest(changed, HOOKED); element; element = closest(element.parentNode, HOOKED)) {
      const hook = this.#mounted.get(element);
      if (!hook || this.#updating.has(hook)) continue;
      this.#updating.add(hook);
      call(hook, "beforeUpdate");
    }
  }

  removing(removed: Element): void {
    if (this.#mounted.size) for (const element of findWithin(HOOKED, removed)) warn(this.#mounted.get(element));
  }

  applied(): void {
    for (const [element, hook] of this.#mounted) {
      const isUpdated = this.#updating.delete(hook);
      if (hook.isLeaving || !element.isConnected || element.getAttribute("live-hook") !== hook.name) {
        this.#mounted.delete(element);
        warn(hook);
        call(hook, "destroyed");
        hook.ending.abort();
      } else if (isUpdated) {
        call(hook, "updated");
      }
    }
    this.mountNewlyDefined();
  }

  found(element: HTMLElement): void {
    const name = element.getAttribute("live-hook");
    const isRetry = this.#undefinedYet.delete(element);
    if (!name || !element.isConnected || this.#mounted.has(element)) return;
    const definition = this.#options.hooks?.[name] ?? (window as { Hooks?: Record<string, Hook> }).Hooks?.[name];
    if (definition) {
      const ending = new AbortController();
      const scope = Object.assign(Object.create(definition), this.#scopeFor(element, name, ending.signal));
      const hook = { name, ending, scope };
      this.#mounted.set(element, hook);
      call(hook, "mounted");
      return;
    }
    this.#undefinedYet.add(element);
    if (isRetry) return;
    this.#afterMounting(() => {
      if (!this.#mounted.has(element)) console.warn(`Tandem: window.Hooks has no '${name}'.`, element);
    });
  }

  /** Runs `action` once the hooks of the page can be expected to have mounted. */
  #afterMounting(action: () => void): void {
    if (this.#undefinedYet.size && document.readyState !== "complete") listen("load", action);
    else action();
  }

  #scopeFor(el: HTMLElement, name: string, signal: AbortSignal): HookScope {
    return {
      el,
      pushEvent: (event, payload) =>
        new Promise((resolve, reject) => {
          if (!rootOf(el)) throw new TandemError({ code: "gone", message: `The element of '${name}' is gone.` });
          // The event may have to wait, and must not pick up what the hook does to its payload meanwhile.
          const copy = payload === undefined ? undefined : JSON.parse(JSON.stringify(payload));
          this.#sender.send(el, event, copy, {
            done: (failure, update) => (failure ? reject(new TandemError(failure)) : resolve(update?.v)),
          });
        }),
      handleEvent(event, listener) {
        const root = rootOf(el);
        const type = `live:event:${event}`;
        const handle = (raised: Event) => listener((raised as CustomEvent).detail);
        root?.addEventListener(type, handle, { signal });
        return () => root?.removeEventListener(type, handle);
      },
    };
  }
}

function call(hook: Mounted, callback: Callback): void {
  try {
    hook.scope[callback]?.();
  } catch (error) {
    reportError(error);
  }
}

function warn(hook?: Mounted): void {
  if (!hook || hook.isLeaving) return;
  hook.isLeaving = true;
  call(hook, "beforeDestroy");
}
