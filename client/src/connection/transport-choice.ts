import type { Fallbacks } from "./fallbacks";
import { allows, openWebSocket, type Transport, type TransportListener, type TransportOptions } from "./transport";

/** Opens one connection's transports, and remembers which of them the network lets through. */
export class TransportChoice {
  #options: TransportOptions;
  #fallbacks?: Fallbacks;

  constructor(options: TransportOptions) {
    this.#options = options;
  }

  /** A try starts with the WebSocket unless that is known to be blocked, so an outage leaves no page on a fallback. */
  get startsWithSocket(): boolean {
    return allows(this.#options, "ws") && !this.#fallbacks?.isSocketBlocked;
  }

  get hasFallback(): boolean {
    return allows(this.#options, "sse") || allows(this.#options, "poll");
  }

  openSocket(listener: TransportListener): Transport {
    return openWebSocket(this.#options, listener);
  }

  openFallback(listener: TransportListener): Transport {
    let transport: Transport | undefined;
    let isClosed = false;
    this.#loadFallbacks()
      .then((fallbacks) => {
        if (!isClosed) transport = fallbacks.open(listener);
      })
      .catch(() => listener.close());
    return {
      send: (message) => transport?.send(message),
      close() {
        isClosed = true;
        transport?.close();
      },
    };
  }

  /** A browser remembers an import that failed, so the fallbacks' code is fetched only once the server has answered. */
  async #loadFallbacks(): Promise<Fallbacks> {
    if (!this.#fallbacks) {
      const options = this.#options;
      const response = await fetch(`${options.url}ping`, { method: "POST", credentials: "include" });
      if (!response.ok) throw new Error(`The server answered ${response.status}.`);
      const [{ Fallbacks }, tabs] = await Promise.all([import("./fallbacks"), options.tabs?.()]);
      this.#fallbacks ??= new Fallbacks(options, tabs);
    }
    return this.#fallbacks;
  }
}
