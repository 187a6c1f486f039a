import type { Connection } from "./connection";
import { CANCEL_CALL, itemsOf, type Json, RESULT } from "./protocol";

/** A function that the server can call. `this.signal` aborts when the server gives the call up. */
export type CallHandler = (this: { signal: AbortSignal }, ...args: Json[]) => unknown;

/** Answers the server's calls from `handlers`. */
export function answerCalls(connection: Connection, handlers: Map<string, CallHandler>): void {
  const running = new Map<number, AbortController>();
  connection.onCall = async ([type, call, name, args]) => {
    if (type === CANCEL_CALL) {
      running.get(call)?.abort();
      return;
    }
    const controller = new AbortController();
    const id = connection.welcome?.id;
    running.set(call, controller);
    let result: string;
    try {
      const handler = handlers.get(name);
      if (!handler) throw new Error(`The browser has no handler '${name}'.`);
      result = itemsOf(call, true, await handler.apply({ signal: controller.signal }, args));
    } catch (error) {
      result = itemsOf(call, false, error instanceof Error ? error.message : `${error}`);
    }
    // Call numbers start over on a new connection.
    if (connection.welcome?.id !== id) return;
    running.delete(call);
    if (!connection.send(RESULT, result)) {
      connection.send(RESULT, itemsOf(call, false, "The result is over the server's size limit."));
    }
  };
}
